#include "engine/synth/hints.h"

#include "engine/graph/distribution.h"
#include "engine/graph/routines.h"
#include "engine/solver/farkas.h"
#include "engine/synth/overshoot.h"

#include <flint/fmpq_mpoly_factor.h>

/* A location has up to MOST_HINTS, and up to MOST_SHIFTS that differ by a constant. */
enum { MOST_HINTS = 24, MOST_SHIFTS = 3, SWEEPS = 4, HIGHEST_DEGREE = 2 };

typedef struct {
    Arena *arena;
    const Model *model;
    const Graph *graph;
    Hints *hints;    /* for each location */
    size_t *heads;   /* of the innermost loop or routine that each is in; a head's is itself */
    size_t *outer;   /* for a head, the one around it */
    VarSet *changed; /* for a head, what may differ from one visit to the next */
    bool grown;
} Flow;

bool hints_is_nonnegative(const Model *model, Situations situations, const Poly *p) {
    Arena scratch = {0};
    bool holds = true;
    for (size_t i = 0; holds && i < situations.count; i++) {
        const Situation *situation = &situations.items[i];
        const Poly *negated = poly_neg(&scratch, state_poly(&scratch, model, situation->state, p));
        Situations below = {0};
        Proof ignored;
        holds = situation_narrow(&scratch, &below, *situation,
                                 pred_compare(&scratch, PRED_GT, negated));
        for (size_t j = 0; holds && j < below.count; j++)
            holds = farkas_refute(&scratch, &ignored, below.items[j].span.region);
    }
    arena_clear(&scratch);
    return holds;
}

/* The positive multiple of a polynomial whose other coefficients than the constant are coprime
 * integers. */
static const Poly *normalized(Arena *arena, const Poly *p) {
    fmpq *scale = rationals_new(arena, 2);
    poly_primitive(arena, scale, scale + 1, p);
    fmpq_abs(scale, scale);
    fmpq_inv(scale, scale);
    return poly_scale(arena, p, scale);
}

static Hint with_argument(Hint hint, const Poly *argument) {
    hint.argument = argument;
    return hint;
}

/* Adds a hint, unless `most` that differ from it by a constant are there. */
static void add_hint(Flow *flow, size_t l, Hint hint, size_t most) {
    Hints *hints = &flow->hints[l];
    const bool harmonic = hint.kind == SPECIAL_HARMONIC;
    if (poly_degree(hint.argument) > (harmonic ? 1 : HIGHEST_DEGREE) ||
        (harmonic ? !poly_has_integer_coefficients(hint.argument)
                  : poly_is_constant(hint.argument)))
        return;
    if (!harmonic)
        hint.argument = normalized(flow->arena, hint.argument);
    Arena scratch = {0};
    size_t shifts = 0;
    for (size_t i = 0; i < hints->count; i++) {
        Hint *old = &hints->items[i];
        if (old->kind != hint.kind ||
            !poly_is_constant(poly_sub(&scratch, old->argument, hint.argument)))
            continue;
        shifts += hint.extra || !old->extra;
        if (poly_equal(old->argument, hint.argument)) {
            flow->grown |= (old->extra && !hint.extra) || (hint.halved && !old->halved);
            old->extra &= hint.extra;
            old->halved |= hint.halved;
            shifts = most;
        }
    }
    arena_clear(&scratch);
    if (shifts < most && hints->count < (hint.extra ? MOST_HINTS / 2 : MOST_HINTS)) {
        LIST_PUSH(flow->arena, hints, hint);
        flow->grown = true;
    }
}

static void find_heads(Flow *flow) {
    const Graph *graph = flow->graph;
    for (size_t l = 0; l < graph->locations.count; l++) {
        const Location *location = &graph->locations.items[l];
        const bool entry = routine_begins_at(graph, l);
        if (!location->loop_head && !entry)
            continue;
        flow->outer[l] = flow->heads[l];
        for (size_t m = l; m < (entry ? routine_at(graph, l)->exit : location->loop_end); m++) {
            const Location *inner = &graph->locations.items[m];
            flow->heads[m] = l;
            flow->changed[l] = varset_union(flow->changed[l], location_writes(inner));
            for (size_t i = 0; entry && inner->call && i < inner->call->arguments.count; i++)
                flow->changed[l] =
                    varset_with(flow->changed[l], inner->call->arguments.items[i].variable);
        }
    }
}

static Polys linear_factors(Arena *arena, const Poly *p) {
    Polys factors = {0};
    fmpq_mpoly_factor_t found;
    fmpq_mpoly_factor_init(found, p->ring->context);
    if (!poly_is_constant(p) && poly_degree(p) <= 2 * (size_t)HIGHEST_DEGREE &&
        fmpq_mpoly_factor(found, p->terms, p->ring->context) &&
        fmpq_mpoly_factor_make_integral(found, p->ring->context)) {
        for (slong i = 0; i < found->num; i++) {
            Poly *factor = poly_zero(arena, p->ring);
            fmpq_mpoly_set(factor->terms, found->poly + i, p->ring->context);
            if (poly_degree(factor) == 1)
                LIST_PUSH(arena, &factors, factor);
        }
    }
    fmpq_mpoly_factor_clear(found, p->ring->context);
    return factors;
}

/* Waiting for a chance of e/n costs n/e = n (H(e) - H(e - 1)), where e is a positive integer. */
static void hint_at_divisor(Flow *flow, size_t l, const Poly *divisor, bool if_changing) {
    Arena *arena = flow->arena;
    const Polys factors = linear_factors(arena, divisor);
    Situations situations = {0};
    if (factors.count == 0 || !situations_at(arena, &situations, flow->model, l))
        return;
    for (size_t i = 0; i < 2 * factors.count; i++) {
        const Poly *e = i % 2 == 0 ? factors.items[i / 2] : poly_neg(arena, factors.items[i / 2]);
        if (!location_has_integer(&flow->graph->locations.items[l], e) ||
            !hints_is_nonnegative(flow->model, situations, poly_plus_integer(arena, e, -1)))
            continue;
        Hint hint = {SPECIAL_HARMONIC, e, .owner = flow->heads[l]};
        while (hint.owner > 0 && !varset_meets(poly_variables(e), flow->changed[hint.owner]))
            hint.owner = flow->outer[hint.owner];
        if (hint.owner == 0 && if_changing)
            continue;
        add_hint(flow, l, hint, MOST_SHIFTS);
        hint.lower = true;
        add_hint(flow, l, with_argument(hint, poly_plus_integer(arena, e, -1)), MOST_SHIFTS);
    }
}

/* Over integers g >= 0 gives g + 1, which is 0 just where the test begins to fail. A curved guard
 * is left to sums of squares. */
static void hint_at_guard(Flow *flow, size_t l, const Pred *guard, bool extra) {
    for (size_t i = 0; !guard->poly && i < guard->parts.count; i++)
        hint_at_guard(flow, l, guard->parts.items[i], extra);
    if (!guard->poly || poly_degree(guard->poly) > 1)
        return;
    const bool whole = location_has_integer(&flow->graph->locations.items[l], guard->poly);
    const Hint hint = {SPECIAL_MAX, poly_plus_integer(flow->arena, guard->poly, whole ? 1 : 0),
                       extra, .owner = flow->heads[l]};
    add_hint(flow, l, hint, MOST_SHIFTS);
    if (guard->kind == PRED_NE)
        add_hint(flow, l, with_argument(hint, poly_neg(flow->arena, guard->poly)), MOST_SHIFTS);
}

/* Whether a way from here leads straight out of the loop or the routine of that head. */
static bool leaves(const Flow *flow, size_t head, size_t l) {
    const Location *locations = flow->graph->locations.items;
    while (flow->heads[l] == head && l != head && locations[l].edge_count == 1 &&
           locations[l].kind != LOCATION_CALL)
        l = locations[l].edges[0].target;
    size_t around = flow->heads[l];
    while (around > head)
        around = flow->outer[around];
    return around != head;
}

static void hint_at_test(Flow *flow, size_t l) {
    const Location *location = &flow->graph->locations.items[l];
    const size_t head = flow->heads[l];
    for (size_t e = 0; location->edge_count == 2 && e < 2; e++) {
        const Edge *edge = &location->edges[e];
        if (head > 0 && leaves(flow, head, edge->target))
            continue;
        const bool keeps_going = head > 0 && leaves(flow, head, location->edges[1 - e].target);
        hint_at_guard(flow, l, pred_tighten(flow->arena, edge->guard, location->integers),
                      !keeps_going);
    }
}

/* A chance of e/n is waited for about n times as long. */
static void hint_at_odds(Flow *flow, size_t l, const Poly *denominator) {
    hint_at_divisor(flow, l, denominator, true);
    add_hint(flow, l, (Hint){SPECIAL_MAX, .argument = denominator}, 1);
}

static void hint_at_draw(Flow *flow, size_t l, const Distribution *law) {
    Arena *arena = flow->arena;
    if (distribution_divides(law)) {
        hint_at_divisor(flow, l, distribution_divisor(arena, law, 1), false);
        add_hint(flow, l, (Hint){SPECIAL_MAX, .argument = law->arguments.items[0].denominator}, 1);
    }
    if (law->kind == DIST_UNIFORM_INT && !law->constants && flow->heads[l] > 0) {
        const Poly *span =
            poly_sub(arena, law->arguments.items[1].numerator, law->arguments.items[0].numerator);
        if (varset_meets(poly_variables(span), flow->changed[flow->heads[l]]))
            add_hint(flow, l,
                     (Hint){SPECIAL_HARMONIC, .argument = poly_plus_integer(arena, span, 1)},
                     MOST_SHIFTS);
    }
}

/* The hints that arise at a location itself. */
static void hint_at_source(Flow *flow, size_t l) {
    Arena *arena = flow->arena;
    const Location *location = &flow->graph->locations.items[l];
    if (location->kind == LOCATION_TEST)
        hint_at_test(flow, l);
    if (location->kind == LOCATION_SAMPLE)
        hint_at_draw(flow, l, &location->statement->distribution);
    if (location->kind == LOCATION_FLOOR && flow->heads[l] > 0)
        hint_at_divisor(flow, l, location->statement->ratio.denominator, true);
    if (location->kind == LOCATION_PROB && flow->heads[l] > 0)
        hint_at_odds(flow, l, location->denominator);
    for (size_t e = 0; e < location->edge_count; e++) {
        const Edge *edge = &location->edges[e];
        if (edge->weight && flow->heads[l] > 0)
            hint_at_divisor(flow, l, edge->weight, false);
        if (poly_degree(edge->cost) == 1)
            add_hint(flow, l, (Hint){SPECIAL_MAX, .argument = edge->cost}, MOST_SHIFTS);
        const Polys factors =
            poly_degree(edge->cost) > 1 ? linear_factors(arena, edge->cost) : (Polys){0};
        for (size_t i = 0; i < 2 * factors.count; i++) {
            const Poly *factor = factors.items[i / 2];
            add_hint(flow, l,
                     (Hint){SPECIAL_MAX, .argument = i % 2 ? poly_neg(arena, factor) : factor},
                     MOST_SHIFTS);
        }
    }
}

/* In a loop, v := v + d would turn g into g + d, g + 2d, and so on. But max(0, g + d) is at most
 * max(0, g) + max(0, d). And a variable that is scaled keeps its hints. */
static void carry_over_assignment(Flow *flow, size_t l, Hint hint) {
    Arena *arena = flow->arena;
    const Statement *statement = flow->graph->locations.items[l].statement;
    const Poly *image =
        poly_substitute(arena, hint.argument, statement->variable, statement->value);
    const Poly *change = poly_sub(arena, image, hint.argument);
    if (flow->heads[l] == 0 || poly_is_constant(change) ||
        poly_degree_in(statement->value, statement->variable) == 0) {
        add_hint(flow, l, with_argument(hint, image), MOST_SHIFTS);
        hint.extra = true; /* a later loop's guard may do without this loop's shift */
        if (flow->heads[l] > 0 && poly_is_constant(change) && hint.round == 0 && hint.owner == 0)
            add_hint(flow, l, hint, MOST_SHIFTS);
        return;
    }
    add_hint(flow, l, hint, MOST_SHIFTS);
    if (hint.kind != SPECIAL_MAX)
        return;
    Hint part = {SPECIAL_MAX, poly_coefficient(arena, change, statement->variable, 0), hint.extra,
                 .round = hint.round};
    add_hint(flow, l, part, 1);
    part.extra = true;
    if (!hint.extra)
        add_hint(flow, l, with_argument(part, image), 1);
}

/* A harmonic number of a part is bounded by that of the whole. */
static void carry_over_floor(Flow *flow, size_t l, Hint hint) {
    Arena *arena = flow->arena;
    const Statement *statement = flow->graph->locations.items[l].statement;
    hint.halved = poly_is_constant(statement->ratio.denominator);
    hint.argument =
        poly_substitute(arena, hint.argument, statement->variable, statement->ratio.numerator);
    if (hint.kind == SPECIAL_HARMONIC && !poly_is_constant(hint.argument)) {
        const Poly *whole = normalized(arena, hint.argument);
        const fmpq *offset = poly_constant_term(arena, hint.argument);
        hint.argument = poly_minus(arena, whole,
                                   rational_sub(arena, poly_constant_term(arena, whole),
                                                rational_round(arena, offset, ROUND_DOWN)));
    }
    add_hint(flow, l, hint, MOST_SHIFTS);
}

static bool is_test_of_uniform(const Flow *flow, size_t l, Hint hint) {
    const Location *location = &flow->graph->locations.items[l];
    return location->kind == LOCATION_SAMPLE &&
           location->statement->distribution.kind == DIST_UNIFORM_INT &&
           !location->statement->distribution.constants && hint.kind == SPECIAL_MAX &&
           hint.owner > 0 && hint.owner == flow->heads[l] && hint.round == 0;
}

/* Adds what a hint after a location is before it. */
static void carry(Flow *flow, size_t l, Hint hint) {
    const Location *location = &flow->graph->locations.items[l];
    if (!varset_meets(poly_variables(hint.argument), location_writes(location))) {
        add_hint(flow, l, hint, MOST_SHIFTS);
    } else if (location->kind == LOCATION_ASSIGN) {
        carry_over_assignment(flow, l, hint);
    } else if (location->kind == LOCATION_FLOOR) {
        carry_over_floor(flow, l, hint);
    } else if (location_assigns(location)) {
        for (int greatest = 1; greatest >= 0; greatest--) {
            const Poly *value = overshoot_extreme(flow->arena, flow->graph, location, greatest);
            const Poly *image =
                poly_substitute(flow->arena, hint.argument, location->statement->variable,
                                value ? value : poly_zero(flow->arena, hint.argument->ring));
            add_hint(flow, l, with_argument(hint, image), MOST_SHIFTS);
            if (is_test_of_uniform(flow, l, hint)) /* so many of the values pass the test */
                hint_at_divisor(flow, l, image, false);
        }
    }
}

/* The value of e when a guard that falls as e rises has run out; NULL if no guard does. */
static const Poly *last_value(const Flow *flow, size_t head, Hints arrived, const Poly *e) {
    Arena *arena = flow->arena;
    const size_t v = varset_next(varset_common(poly_variables(e), flow->changed[head]), 0);
    const fmpq *rise = v < MAX_SLOTS ? poly_slope(arena, e, v) : NULL;
    for (size_t i = 0; rise && i < arrived.count; i++) {
        const Hint *guard = &arrived.items[i];
        const fmpq *fall = poly_slope(arena, guard->argument, v);
        if (guard->kind != SPECIAL_MAX || guard->owner != head || guard->extra || !fall ||
            fmpq_sgn(fall) != -fmpq_sgn(rise))
            continue;
        const Poly *last =
            poly_sub(arena, e, poly_scale(arena, guard->argument, rational_div(arena, rise, fall)));
        if (!varset_meets(poly_variables(last), flow->changed[head]))
            return last;
    }
    return NULL;
}

static void settle_harmonic(Flow *flow, size_t head, Hints arrived, Hint hint) {
    const Poly *last = last_value(flow, head, arrived, hint.argument);
    hint.owner = 0;
    if (hint.lower == (last != NULL))
        add_hint(flow, head, hint, MOST_SHIFTS);
    if (hint.lower && last)
        add_hint(flow, head, with_argument(hint, last), MOST_SHIFTS);
}

/* H(c n) - H(v) falls by about ln(c) when a loop that runs while v < n multiplies v by c. */
static void hint_at_doubling(Flow *flow, size_t head, const Poly *guard) {
    Arena *arena = flow->arena;
    for (size_t l = head; l < flow->graph->locations.items[head].loop_end; l++) {
        const Location *location = &flow->graph->locations.items[l];
        if (location->kind != LOCATION_ASSIGN || flow->heads[l] != head)
            continue;
        const size_t v = location->statement->variable;
        const fmpq *factor = poly_slope(arena, location->statement->value, v);
        const fmpq *slope = poly_slope(arena, guard, v);
        if (!factor || !slope || fmpq_cmp_si(factor, 2) < 0 || fmpq_cmp_si(slope, -1) != 0)
            continue;
        const Poly *rising = poly_variable(arena, guard->ring, v);
        const Hint hint = {SPECIAL_HARMONIC, .argument = rising};
        add_hint(flow, head, hint, 1);
        const Poly *last =
            poly_substitute(arena, location->statement->value, v, poly_add(arena, guard, rising));
        add_hint(flow, head, with_argument(hint, last), 1);
    }
}

static bool comes_round_halved(Hints arrived, size_t head) {
    for (size_t i = 0; i < arrived.count; i++)
        if (arrived.items[i].halved && arrived.items[i].round == head && !arrived.items[i].extra)
            return true;
    return false;
}

/* Whether the range of a uniform draw has given an H that is 0 before the guard g has run out. */
static bool falls_short(Arena *arena, Hints arrived, const Poly *g) {
    for (size_t i = 0; i < arrived.count; i++) {
        const Hint *hint = &arrived.items[i];
        const Poly *lead = poly_sub(arena, g, hint->argument);
        if (hint->kind == SPECIAL_HARMONIC && hint->owner == 0 && hint->round == 0 &&
            poly_is_constant(lead) && fmpq_sgn(poly_constant_term(arena, lead)) > 0)
            return true;
    }
    return false;
}

static void settle_guard(Flow *flow, size_t head, Hints arrived, Hint hint) {
    Arena *arena = flow->arena;
    const Location *location = &flow->graph->locations.items[head];
    const Poly *g = hint.argument;
    const bool whole = location_has_integer(location, g);
    const fmpq *fall = location->loop_head ? overshoot_of(arena, flow->graph, head, g) : NULL;
    fall = fall ? fall : rational_of(arena, 1);
    hint.argument =
        poly_plus_integer(arena, poly_minus(arena, g, rational_neg(arena, fall)), whole ? -1 : 0);
    hint.owner = 0;
    hint.halved = false;
    add_hint(flow, head, hint, MOST_SHIFTS);
    if (!whole || hint.extra)
        return;
    if (location->loop_head)
        hint_at_doubling(flow, head, g);
    const Hint logarithm = {SPECIAL_HARMONIC, .argument = g};
    if (falls_short(arena, arrived, g))
        add_hint(flow, head, logarithm, 2);
    if (!comes_round_halved(arrived, head))
        return;
    /* Halving takes most from H(v - 1), but that cannot pay for a last step from 1 to 0. */
    add_hint(flow, head, logarithm, 2);
    if (fmpq_sgn(poly_constant_term(arena, g)) >= 0)
        add_hint(flow, head, with_argument(logarithm, poly_plus_integer(arena, g, -1)), 2);
}

/* Adds to a head what has arrived there. Of what has come round from it, only new forms count. */
static void settle(Flow *flow, size_t head, Hints arrived) {
    for (size_t i = 0; i < arrived.count; i++) {
        const Hint hint = arrived.items[i];
        if (hint.owner == head)
            (hint.kind == SPECIAL_MAX ? settle_guard : settle_harmonic)(flow, head, arrived, hint);
        else if (hint.round != head)
            add_hint(flow, head, hint, MOST_SHIFTS);
    }
    for (size_t i = 0; i < arrived.count; i++) {
        Hint hint = arrived.items[i];
        hint.extra |= hint.halved;
        hint.halved = false;
        if (hint.round == head && hint.owner != head &&
            (hint.kind == SPECIAL_MAX ||
             !varset_meets(poly_variables(hint.argument), flow->changed[head])))
            add_hint(flow, head, hint, 1);
    }
}

/* Carries to l what the template at `target` has, where the state is that after the bindings. */
static void carry_from(Flow *flow, size_t l, Hints hints, size_t target, Bindings bindings) {
    const bool comes_round = target <= l && flow->heads[target] == target;
    for (size_t i = 0; i < hints.count; i++) {
        Hint hint = hints.items[i];
        hint.argument = bindings_pull_back(flow->arena, bindings, hint.argument);
        hint.round = comes_round ? target : hint.round;
        carry(flow, l, hint);
    }
}

/* A head keeps its settled hints; `arrivals` keeps those that have reached it. */
static void sweep(Flow *flow, Hints *arrivals) {
    for (size_t l = flow->graph->locations.count; l-- > 0;) {
        const Location *location = &flow->graph->locations.items[l];
        const bool is_head = l > 0 && flow->heads[l] == l;
        const Hints settled = flow->hints[l];
        flow->hints[l] = is_head ? arrivals[l] : settled;
        for (size_t e = 0; e < location->edge_count; e++) {
            const size_t target = location->edges[e].target;
            carry_from(flow, l, target == l ? settled : flow->hints[target], target, (Bindings){0});
        }
        if (location->kind == LOCATION_CALL)
            carry_from(flow, l, flow->hints[location->call->entry], location->call->entry,
                       location->call->arguments);
        if (!is_head)
            continue;
        arrivals[l] = flow->hints[l];
        flow->hints[l] = settled;
        settle(flow, l, arrivals[l]);
    }
}

const Hints *hints_find(Arena *arena, const Model *model, const Specials *seeds) {
    const size_t count = model->graph->locations.count;
    Flow flow = {.arena = arena,
                 .model = model,
                 .graph = model->graph,
                 .hints = NEW(arena, Hints, count),
                 .heads = NEW(arena, size_t, count),
                 .outer = NEW(arena, size_t, count),
                 .changed = NEW(arena, VarSet, count)};
    Hints *arrivals = NEW(arena, Hints, count);
    find_heads(&flow);
    for (size_t l = 0; l < count; l++) {
        hint_at_source(&flow, l);
        if (l > 0 && flow.heads[l] == l) {
            arrivals[l] = flow.hints[l];
            flow.hints[l] = (Hints){0};
        }
        for (size_t i = 0; seeds && i < seeds[l].count; i++)
            add_hint(&flow, l,
                     (Hint){seeds[l].items[i].kind, .argument = seeds[l].items[i].argument},
                     MOST_HINTS);
    }
    for (size_t i = 0; flow.grown && i < SWEEPS; i++) {
        flow.grown = false;
        sweep(&flow, arrivals);
    }
    return flow.hints;
}
