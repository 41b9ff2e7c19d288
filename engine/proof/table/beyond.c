#include "engine/proof/table/beyond.h"

#include "engine/graph/flow.h"

#include <math.h>

/* Clears the locations on the ways to a test from the last assignment to one of these variables. */
static void clear_since_draw(bool *usable, const Graph *graph, size_t test, VarSet drawn) {
    Arena scratch = {0};
    bool *between = NEW(&scratch, bool, graph->locations.count);
    between[test] = true;
    usable[test] = false;
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t l = graph->locations.count; l-- > 0;) {
            const Location *location = &graph->locations.items[l];
            if (location_assigns(location) && varset_has(drawn, location->statement->variable))
                continue;
            for (size_t e = 0; e < location->edge_count && !between[l]; e++)
                if (between[location->edges[e].target]) {
                    between[l] = changed = true;
                    usable[l] = false;
                }
        }
    }
    arena_clear(&scratch);
}

/* The locations at which eta bounds the further cost from each single state of the table.
 *
 * The martingale may read a test of a fresh draw as a probability (graph/draws.h) where the table
 * keeps the drawn value. Between that draw and its test, eta bounds only the average over all the
 * values, and a table may have followed just the cheap ones. */
static const bool *find_usable(Arena *arena, const Martingale *martingale, const Steps *steps) {
    const Graph *read = martingale->obligations->placement.graph;
    bool *usable =
        arena_copy(arena, martingale->obligations->settled, read->locations.count, sizeof(bool));
    for (size_t l = 0; l < read->locations.count; l++) {
        const Location *own = steps->steps[l].location;
        const Location *other = &read->locations.items[l];
        if (own->kind == LOCATION_TEST && other->kind == LOCATION_PROB)
            clear_since_draw(usable, read, l, varset_minus(flow_reads(own), flow_reads(other)));
    }
    return usable;
}

static bool is_at_usable(const bool *usable, Place place) {
    return place.phase == PHASE_AT && usable[place.location];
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
    const bool *usable =
        martingale ? find_usable(&evaluator.arena, martingale, &evaluator.states->steps) : NULL;
    for (size_t node = NODE_START; martingale && node < chain->node_count; node++) {
        bool covered = chain->rows[node].kind == ROW_BORDER &&
                       is_at_usable(usable, states_place(evaluator.states, node));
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
