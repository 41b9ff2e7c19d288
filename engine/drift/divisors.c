#include "engine/drift/divisors.h"

#include "engine/drift/outlook.h"

/* Whether raising g can break a comparison in the guard: they slope opposite ways in the loop's
 * state, or the comparison is a `!=`. */
static bool opposes(Arena *arena, const Pred *guard, const Poly *g, VarSet state) {
    bool opposed = false;
    for (size_t i = 0; i < guard->parts.count; i++)
        opposed |= opposes(arena, guard->parts.items[i], g, state);
    if (!guard->poly)
        return opposed;
    FOR_EACH_VARIABLE (v, varset_common(state, poly_variables(g))) {
        const fmpq *slope = poly_slope(arena, guard->poly, v);
        const int sign = slope ? fmpq_sgn(slope) * fmpq_sgn(poly_slope(arena, g, v)) : 0;
        if (sign == 0 || (sign > 0 && guard->kind != PRED_NE))
            return false;
        opposed = true;
    }
    return opposed;
}

/* For a constraint g >= 0, a polynomial that is at least 1. From x >= c > 0 it is a multiple of x,
 * which a loop that doubles x doubles too. */
static const Poly *divisor_of(Arena *arena, const Constraint *constraint) {
    const fmpq *one = rational_of(arena, 1);
    if (constraint->upper || fmpq_sgn(constraint->offset) <= 0)
        return poly_plus_integer(arena, constraint->poly, 1);
    if (fmpq_cmp(constraint->offset, one) >= 0)
        return constraint->body;
    return poly_scale(arena, constraint->body, rational_div(arena, one, constraint->offset));
}

Polys divisors_guess(Arena *arena, const Invariant *invariant) {
    const Graph *graph = invariant->graph;
    Polys divisors = {0};
    for (size_t l = 0; l < graph->locations.count; l++) {
        const Location *head = &graph->locations.items[l];
        const Regions regions =
            head->loop_head ? invariant_regions(arena, invariant, l, USE_ALL) : (Regions){0};
        for (size_t c = 0; regions.count > 0 && c < regions.items[0]->constraints.count; c++) {
            const Constraint *constraint = &regions.items[0]->constraints.items[c];
            if (poly_degree(constraint->poly) == 1 &&
                opposes(arena, head->edges[0].guard, constraint->poly, loop_state(graph, l)))
                LIST_PUSH(arena, &divisors, divisor_of(arena, constraint));
        }
    }
    return divisors;
}
