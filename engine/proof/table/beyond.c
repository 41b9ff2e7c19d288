#include "engine/proof/table/beyond.h"

#include <math.h>

bool beyond_is_settled(const Martingale *martingale, const States *states, size_t node) {
    const Place place = states_place(states, node);
    return place.phase == PHASE_AT && martingale->obligations->settled[place.location];
}

typedef struct {
    Arena arena;
    const States *states;
    const Martingale *martingale;
    size_t order;
    const Expression ***etas; /* for each location and order, made when first needed */
    Value *state;
    fmpq *number;
} Evaluator;

/* A node stands for all the states that shifts lead to, so an eta that they move is left NULL. */
static const Expression **prepare_etas(Evaluator *evaluator, size_t l) {
    Arena *arena = &evaluator->arena;
    const Shifts *shifts = &evaluator->states->options.shifts;
    const size_t count = evaluator->states->steps.graph->program->variable_count;
    const Expression **etas = NEW(arena, const Expression *, evaluator->order + 1);
    for (size_t k = 1; k <= evaluator->order; k++) {
        const Poly *eta = evaluator->martingale->rows[k - 1][l];
        bool still = true;
        for (size_t i = 0; still && i < shifts->count; i++)
            still = shifts->items[i].from > l ||
                    poly_is_zero(shift_derivative(arena, &shifts->items[i], eta, count));
        etas[k] = still ? expression_new(arena, eta) : NULL;
    }
    return etas;
}

/* At least eta_k at each state that the node stands for, or infinite. Nothing is known of the
 * variables that it does not hold. */
static double eta_at(Evaluator *evaluator, size_t node, size_t k) {
    const Steps *steps = &evaluator->states->steps;
    for (size_t v = 0; v < steps->graph->program->ring->slots; v++)
        evaluator->state[v] = varset_has(steps->fixed, v) ? steps->start[v] : VALUE_ANY;
    const size_t l = states_unpack(evaluator->state, evaluator->states, node).location;
    if (!evaluator->etas[l])
        evaluator->etas[l] = prepare_etas(evaluator, l);
    if (!evaluator->etas[l][k])
        return INFINITY;
    const Extent extent = expression_number(evaluator->number, evaluator->etas[l][k],
                                            &evaluator->states->values, evaluator->state);
    if (extent != EXTENT_POINT && extent != EXTENT_AT_MOST)
        return INFINITY;
    return fmax(0, rational_to_double(evaluator->number, ROUND_UP));
}

Beyond beyond_find(Arena *arena, const Table *table, const Martingale *martingale, size_t order) {
    assert(!martingale || (martingale->direction == BOUND_UPPER && martingale->order >= order));
    const Chain *chain = table_chain(table);
    const Graph *graph = table_states(table)->steps.graph;
    double **rows = NEW(arena, double *, order + 1);
    for (size_t k = 1; k <= order; k++)
        rows[k] = martingale || k == 1 ? NEW(arena, double, chain->node_count) : rows[1];
    Beyond beyond = {NEW(arena, bool, chain->node_count), (const double **)rows, false};
    beyond.covered[NODE_END] = true;

    Evaluator evaluator = {.states = table_states(table), .martingale = martingale, .order = order};
    evaluator.etas = NEW(&evaluator.arena, const Expression **, graph->locations.count);
    evaluator.state = NEW(&evaluator.arena, Value, graph->program->ring->slots);
    evaluator.number = rationals_new(&evaluator.arena, 1);
    for (size_t node = NODE_START; martingale && node < chain->node_count; node++) {
        bool covered = chain->rows[node].kind == ROW_BORDER &&
                       beyond_is_settled(martingale, evaluator.states, node);
        size_t k = 1;
        for (; covered && k <= order; k++) {
            rows[k][node] = eta_at(&evaluator, node, k);
            covered = isfinite(rows[k][node]);
        }
        while (!covered && --k > 0)
            rows[k][node] = 0;
        beyond.covered[node] = covered;
    }
    arena_clear(&evaluator.arena);

    beyond.escapes = chain->rows[NODE_START].kind == ROW_BORDER && !beyond.covered[NODE_START];
    for (size_t i = 0; !chain->complete && i < chain->transition_count; i++) {
        const uint32_t target = chain->transitions[i].target;
        beyond.escapes |= chain->rows[target].kind == ROW_BORDER && !beyond.covered[target];
    }
    return beyond;
}
