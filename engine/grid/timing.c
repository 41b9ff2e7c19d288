#include "engine/grid/timing.h"

#include "engine/grid/families.h"

const fmpq *timing_phase(Arena *arena, const fmpq *deadline, const fmpq *period) {
    fmpq *whole = rational_round(arena, rational_div(arena, deadline, period), ROUND_UP);
    fmpq_sub_ui(whole, whole, 1);
    return rational_sub(arena, deadline, rational_mul(arena, whole, period));
}

/* The ends lie in the shortest arc that holds them all, if the period is bent into a circle. */
static void find_arc(Arena *arena, Timing *timing, Constants ends) {
    enum { MOST_ENDS = 64 };
    timing->first_end = timing->period;
    timing->spread = rational_sub(arena, timing->period, timing->unit);
    for (size_t i = 0; i < ends.count && ends.count <= MOST_ENDS; i++) {
        const fmpq *spread = rational_of(arena, 0);
        for (size_t k = 0; k < ends.count; k++) {
            const fmpq *back = timing_phase(
                arena, rational_sub(arena, ends.items[i], ends.items[k]), timing->period);
            const fmpq *ahead = rational_sub(arena, timing->period, back);
            spread = fmpq_cmp(ahead, spread) > 0 ? ahead : spread;
        }
        if (fmpq_cmp(spread, timing->spread) <= 0) {
            timing->first_end = ends.items[i];
            timing->spread = spread;
        }
    }
}

/* Each station is given the cost of the first path that is found to it. The period divides the
 * difference that any other path makes. */
Timing timing_find(Arena *arena, const GridDraft *draft) {
    const fmpq **costs = NEW(arena, const fmpq *, draft->witness.stations.count);
    fmpq *period = rationals_new(arena, 1);
    fmpq *unit = rationals_new(arena, 1);
    Timing timing = {.unit = unit, .period = period};
    Constants ends = {0};
    Indices found = {0};
    costs[0] = rational_of(arena, 0);
    LIST_PUSH(arena, &found, 0);
    for (size_t n = 0; n < found.count; n++) {
        const Tree *tree = &draft->trees[found.items[n]];
        for (size_t i = 0; i < tree->leaves.count; i++) {
            const TreeStep *leaf = tree->leaves.items[i];
            const fmpq *own = fmpq_sgn(leaf->cost) < 0 ? costs[0] : leaf->cost;
            const fmpq *cost = rational_add(arena, costs[found.items[n]], own);
            fmpq_gcd(unit, unit, own);
            timing.longest = fmax(timing.longest, fmpq_get_d(own));
            if (leaf->kind == TREE_END) {
                LIST_PUSH(arena, &ends, cost);
            } else if (costs[leaf->station]) {
                fmpq_gcd(period, period, rational_sub(arena, cost, costs[leaf->station]));
            } else {
                costs[leaf->station] = cost;
                LIST_PUSH(arena, &found, leaf->station);
            }
        }
    }
    if (fmpq_is_zero(unit))
        fmpq_one(unit);
    if (fmpq_is_zero(period))
        fmpq_set(period, unit);
    const fmpq *grain = graph_cost_unit(arena, draft->graph);
    timing.grain = grain ? grain : unit;
    find_arc(arena, &timing, ends);
    return timing;
}
