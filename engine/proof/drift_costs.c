#include "engine/proof/drift_costs.h"

/* A block ends where no edge leads back from a later location to this one or an earlier one. A run
 * that has left a block thus never returns to it. Blocks are named by their first location. */
static const size_t *find_blocks(Arena *arena, const Graph *graph) {
    size_t *blocks = NEW(arena, size_t, graph->locations.count);
    size_t lowest_target = graph->locations.count;
    bool *continues = NEW(arena, bool, graph->locations.count);
    for (size_t l = graph->locations.count; l-- > 0;) {
        const Location *location = &graph->locations.items[l];
        for (size_t e = 0; e < location->edge_count; e++)
            lowest_target = FLINT_MIN(lowest_target, location->edges[e].target);
        continues[l] = lowest_target < l;
    }
    for (size_t l = 1; l < graph->locations.count; l++)
        blocks[l] = continues[l] ? blocks[l - 1] : l;
    return blocks;
}

bool drift_cost_varies(const Location *location) {
    for (size_t e = 0; e < location->edge_count; e++)
        if (!poly_is_constant(location->edges[e].cost))
            return true;
    return false;
}

static void raise_to(fmpq *most, const fmpq *value) {
    if (fmpq_cmp(value, most) > 0)
        fmpq_set(most, value);
}

/* The edges between blocks lead forward, so one pass finds the dearest way to each block. */
DriftCosts drift_costs(Arena *arena, const Graph *graph, const fmpq *caps) {
    const size_t *blocks = find_blocks(arena, graph);
    fmpq *once = rationals_new(arena, 1);
    fmpq *unit = rationals_new(arena, 1);
    bool all_constant = true;
    Arena scratch = {0};
    fmpq *dearest = rationals_new(&scratch, graph->locations.count);
    for (size_t l = 0; l < graph->locations.count; l++) {
        const Location *location = &graph->locations.items[l];
        for (size_t e = 0; e < location->edge_count; e++) {
            const fmpq *constant = edge_constant_cost(&scratch, &location->edges[e]);
            const size_t next = blocks[location->edges[e].target];
            if (next != blocks[l]) {
                raise_to(dearest + next, rational_add(&scratch, dearest + blocks[l],
                                                      constant ? constant : caps + l));
                raise_to(once, dearest + next);
            } else if (constant) {
                fmpq_gcd(unit, unit, constant);
            } else {
                all_constant = false;
            }
        }
    }
    arena_clear(&scratch);
    return (DriftCosts){graph, caps, blocks, once,
                        all_constant && !fmpq_is_zero(unit) ? unit : NULL};
}

static size_t source_of(const DriftCosts *costs, const Path *step) {
    return (size_t)(step->from - costs->graph->locations.items);
}

bool drift_step_repeats(const DriftCosts *costs, const Path *step) {
    return costs->blocks[source_of(costs, step)] == costs->blocks[step->edge->target];
}

const fmpq *drift_step_cap(const DriftCosts *costs, const Path *step) {
    return costs->caps + source_of(costs, step);
}

const fmpq *drift_fixed_cost(Arena *arena, const DriftCosts *costs, const Path *path) {
    fmpq *sum = rationals_new(arena, 1);
    for (; path; path = path->before)
        if (drift_step_repeats(costs, path) && poly_is_constant(path->edge->cost))
            fmpq_add(sum, sum, edge_constant_cost(arena, path->edge));
    return sum;
}

const fmpq *drift_most_cost(Arena *arena, const DriftCosts *costs, const Path *path) {
    fmpq *sum = rational_copy(arena, drift_fixed_cost(arena, costs, path));
    for (; path; path = path->before)
        if (drift_step_repeats(costs, path) && !poly_is_constant(path->edge->cost))
            fmpq_add(sum, sum, drift_step_cap(costs, path));
    return sum;
}
