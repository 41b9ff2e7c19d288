#include "engine/proof/closed_martingale.h"

#include "engine/algebra/notation.h"
#include "engine/graph/routines.h"

ClosedMartingale closed_martingale_stack(Arena *arena, const ClosedMartingale *martingale,
                                         ClosedComponent eta) {
    ClosedComponent *rows = NEW(arena, ClosedComponent, martingale->order + 1);
    for (size_t j = 0; j < martingale->order; j++)
        rows[j] = martingale->rows[j];
    rows[martingale->order] = eta;
    return (ClosedMartingale){martingale->model, martingale->moves, martingale->order + 1, rows};
}

/* eta_0 = 1, eta_1, ..., eta_order at a cut, in a state. Where the run or the routine ends, no cost
 * is left. */
static const ClosedForm **moments_at(Arena *arena, const ClosedMartingale *martingale, size_t cut,
                                     Bindings state) {
    const Ring *ring = martingale->model->wide.ring;
    const ClosedForm **moments = NEW(arena, const ClosedForm *, martingale->order + 1);
    moments[0] = closed_of(arena, poly_integer(arena, ring, 1));
    for (size_t j = 1; j <= martingale->order; j++) {
        const ClosedForm *eta = martingale->rows[j - 1][cut];
        moments[j] = eta ? state_closed(arena, state, eta) : closed_zero(arena, ring);
    }
    return moments;
}

/* The k-th moment of a sum of two costs, from the moments of each. */
static const ClosedForm *moment_of_sum(Arena *arena, const ClosedForm *const *a,
                                       const ClosedForm *const *b, size_t k) {
    ClosedForm *sum = closed_zero(arena, a[0]->ring);
    for (size_t j = 0; j <= k; j++)
        closed_add_times(arena, sum,
                         poly_constant(arena, sum->ring, rational_binomial(arena, k, j)),
                         closed_mul(arena, a[j], b[k - j]));
    return sum;
}

static Bindings callee_state(Arena *arena, const Model *model, const ClosedOutcome *outcome) {
    const Bindings arguments = outcome->call->arguments;
    Bindings state = outcome->state;
    for (size_t i = 0; i < arguments.count; i++)
        state = state_with(arena, state, arguments.items[i].variable,
                           state_poly(arena, model, outcome->state, arguments.items[i].value));
    return state;
}

const ClosedForm *closed_time_elapse(Arena *arena, const ClosedMartingale *martingale,
                                     const ClosedOutcome *outcome) {
    const size_t order = martingale->order;
    const ClosedForm **later = moments_at(arena, martingale, outcome->cut, outcome->state);
    if (outcome->call) {
        const ClosedForm **callee = moments_at(arena, martingale, cut_before(outcome->call->entry),
                                               callee_state(arena, martingale->model, outcome));
        for (size_t k = order; k >= 1; k--)
            later[k] = moment_of_sum(arena, callee, later, k);
    }
    const ClosedForm **paid = NEW(arena, const ClosedForm *, order + 1);
    for (size_t j = 0; j <= order; j++)
        paid[j] = closed_of(arena, poly_pow(arena, outcome->cost, j));
    return moment_of_sum(arena, paid, later, order);
}

/* A later draw may depend on an earlier one, so the last is averaged over first. */
static const ClosedForm *pre_expectation(Arena *arena, bool *bounded, size_t *obstacle,
                                         const ClosedMartingale *martingale,
                                         const ClosedMove *move) {
    const ClosedForm *sum = closed_zero(arena, martingale->model->wide.ring);
    for (size_t i = 0; i < move->outcomes.count; i++) {
        const ClosedOutcome *outcome = &move->outcomes.items[i];
        const ClosedForm *part =
            closed_mul(arena, outcome->weight, closed_time_elapse(arena, martingale, outcome));
        for (const Draw *draw = outcome->draws; draw; draw = draw->earlier) {
            part = average_over(arena, bounded, martingale->model, draw, move->from.span.integers,
                                part);
            if (!part) {
                *obstacle = cut_after_draw(draw->location);
                return NULL;
            }
        }
        sum = closed_add(arena, sum, part);
    }
    return sum;
}

/* Whether f has a harmonic number whose argument differs from e by a constant. */
static bool has_harmonic_near(Arena *arena, const ClosedForm *f, const Poly *e) {
    const Specials specials = closed_specials(arena, f);
    for (size_t i = 0; i < specials.count; i++)
        if (specials.items[i].kind == SPECIAL_HARMONIC &&
            poly_is_constant(poly_sub(arena, specials.items[i].argument, e)))
            return true;
    return false;
}

/* Comparisons multiply the cases. They are needed to keep a difference of harmonic numbers above 0,
 * and where a step changes an argument by more than a constant, as halving does. */
static Comparison comparison_for(Arena *arena, const Inequality *inequality) {
    if (inequality->move->outcomes.count == 0)
        return COMPARE_ORDER;
    const Specials specials = closed_specials(arena, inequality->right);
    for (size_t i = 0; i < specials.count; i++)
        if (specials.items[i].kind == SPECIAL_HARMONIC &&
            !has_harmonic_near(arena, inequality->left, specials.items[i].argument))
            return COMPARE_GAPS;
    return COMPARE_NONE;
}

/* eta at the move's cut. Where a caller receives outputs, what those cost it is in the template at
 * the callee's return, as in summary.h. */
static const ClosedForm *left_side(Arena *arena, const ClosedMartingale *martingale,
                                   const ClosedMove *move) {
    const Model *model = martingale->model;
    const Location *location = &model->graph->locations.items[cut_location(move->cut)];
    if (move->outcomes.count == 0 || !location_receives(location))
        return state_closed(arena, move->from.state,
                            martingale->rows[martingale->order - 1][move->cut]);
    const Bindings returned = state_of_bindings(arena, model, location->call->returned);
    return moment_of_sum(
        arena, moments_at(arena, martingale, cut_before(location->call->exit), returned),
        moments_at(arena, martingale, move->cut, move->from.state), martingale->order);
}

bool closed_martingale_inequalities(Arena *arena, Inequalities *inequalities, size_t *obstacle,
                                    const ClosedMartingale *martingale, size_t most) {
    for (size_t i = 0; i < martingale->moves.count; i++) {
        const ClosedMove *move = &martingale->moves.items[i];
        *obstacle = move->cut;
        Inequality inequality = {.move = move, .left = left_side(arena, martingale, move)};
        inequality.right = pre_expectation(arena, &inequality.bounded, obstacle, martingale, move);
        if (!inequality.right ||
            !eliminate_specials(arena, &inequality.cases, martingale->model, move->from.span,
                                closed_sub(arena, inequality.left, inequality.right),
                                comparison_for(arena, &inequality), most))
            return false;
        most -= inequality.cases.count;
        LIST_PUSH(arena, inequalities, inequality);
    }
    return true;
}

const char *move_name(Arena *arena, const Model *model, const ClosedMove *move,
                      const Region *region) {
    const char *name =
        string_format(arena, "%s %s", move->outcomes.count > 0 ? "the step from" : "eta >= 0 at",
                      cut_name(arena, model->graph, move->cut));
    const Pred *given = region_pred(arena, region);
    if (given == &PRED_TRUE)
        return name;
    return string_format(arena, "%s where %s", name, pred_text(arena, given, model->wide.names));
}
