#include "engine/proof/table/shifts.h"

#include "engine/graph/requirement.h"

static void keep_still(Arena *arena, Equivariances *conditions, const Poly *poly) {
    if (poly && !poly_is_constant(poly))
        LIST_PUSH(arena, conditions, (Equivariance){poly, NO_VARIABLE});
}

static void keep_verdict(Arena *arena, Equivariances *conditions, const Pred *pred) {
    keep_still(arena, conditions, pred->poly);
    for (size_t i = 0; i < pred->parts.count; i++)
        keep_verdict(arena, conditions, pred->parts.items[i]);
}

static void keep_ratio(Arena *arena, Equivariances *conditions, Ratio ratio) {
    keep_still(arena, conditions, ratio.numerator);
    keep_still(arena, conditions, ratio.denominator);
}

/* An assignment moves its result with its operands. Any other result does not move. */
static void add_result(Arena *arena, Equivariances *conditions, const Step *step,
                       const Ring *ring) {
    const Statement *statement = step->location->statement;
    const Poly *value = step->kind == STEP_ASSIGN ? statement->value : poly_zero(arena, ring);
    LIST_PUSH(arena, conditions, (Equivariance){value, step->variable});
    if (step->kind == STEP_FLOOR)
        keep_ratio(arena, conditions, statement->ratio);
    for (size_t i = 0; i < step->arguments.count; i++)
        keep_ratio(arena, conditions, statement->distribution.arguments.items[i]);
}

Equivariances shift_conditions(Arena *arena, const Steps *steps, size_t from) {
    const Ring *ring = steps->graph->program->ring;
    Equivariances conditions = {0};
    FOR_EACH_VARIABLE (v, steps->fixed)
        LIST_PUSH(arena, &conditions, (Equivariance){poly_zero(arena, ring), v});
    for (size_t l = from; l < steps->graph->locations.count; l++) {
        const Step *step = &steps->steps[l];
        const Location *location = step->location;
        if (!step->pays)
            continue;
        if (step->kind != STEP_PASS && location_assigns(location))
            add_result(arena, &conditions, step, ring);
        keep_still(arena, &conditions, location->denominator);
        for (size_t e = 0; e < location->edge_count; e++) {
            keep_still(arena, &conditions, location->edges[e].cost);
            keep_still(arena, &conditions, location->edges[e].weight);
            if (step->kind == STEP_TEST)
                keep_verdict(arena, &conditions, location->edges[e].guard);
        }
        const bool tested = step->requirements.count + step->wholes.count > 0;
        const Preconditions all =
            tested ? location_requirements(arena, location) : (Preconditions){0};
        for (size_t i = 0; i < all.count; i++) {
            keep_verdict(arena, &conditions, all.items[i].pred);
            keep_still(arena, &conditions, all.items[i].whole);
        }
    }
    return conditions;
}

const Poly *shift_derivative(Arena *arena, const Shift *shift, const Poly *p, size_t variables) {
    Poly *sum = poly_zero(arena, p->ring);
    Poly *partial = poly_zero(arena, p->ring);
    for (size_t v = 0; v < variables; v++) {
        if (shift->rates[v] == 0)
            continue;
        fmpq_mpoly_derivative(partial->terms, p->terms, (slong)v, p->ring->context);
        poly_add_scaled(sum, rational_of(arena, shift->rates[v]), partial);
    }
    return sum;
}

/* A polynomial whose derivative along the shift is a constant c changes by exactly t c. */
bool shift_holds(const Steps *steps, const Shift *shift) {
    const Graph *graph = steps->graph;
    const size_t count = graph->program->variable_count;
    bool holds = shift->pivot < count && shift->rates[shift->pivot] == 1;
    for (size_t v = 0; v < count; v++)
        holds &= shift->rates[v] >= -MAX_SHIFT_RATE && shift->rates[v] <= MAX_SHIFT_RATE;
    for (size_t l = shift->from; l < graph->locations.count; l++)
        for (size_t e = 0; e < graph->locations.items[l].edge_count; e++)
            holds &= graph->locations.items[l].edges[e].target >= shift->from;
    Arena scratch = {0};
    const Equivariances conditions = shift_conditions(&scratch, steps, shift->from);
    for (size_t i = 0; holds && i < conditions.count; i++) {
        const Equivariance condition = conditions.items[i];
        const int64_t rate =
            condition.variable == NO_VARIABLE ? 0 : shift->rates[condition.variable];
        holds = poly_equal(shift_derivative(&scratch, shift, condition.poly, count),
                           poly_integer(&scratch, graph->program->ring, rate));
    }
    arena_clear(&scratch);
    return holds;
}

void shift_apply(Value *values, const Shift *shift, const Indices *variables) {
    static const int64_t FARTHEST = SMALL_VALUES / MAX_SHIFT_RATE / 2;
    int64_t distance = 0;
    for (size_t i = 0; i < variables->count; i++) {
        const size_t v = variables->items[i];
        if (shift->rates[v] != 0 && (values[i] <= -FARTHEST || values[i] >= FARTHEST))
            return;
        if (v == shift->pivot)
            distance = values[i];
    }
    for (size_t i = 0; i < variables->count; i++)
        values[i] -= distance * shift->rates[variables->items[i]];
}
