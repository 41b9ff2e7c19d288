#include "engine/proof/martingale.h"

static const Poly *elapse(Arena *arena, const Martingale *martingale, size_t location,
                          const fmpq *cost) {
    const size_t k = martingale->order;
    const Poly *top = martingale->rows[k - 1][location];
    if (fmpq_is_zero(cost))
        return top;
    Poly *lower = poly_constant(arena, top->ring, rational_pow(arena, cost, k));
    for (size_t j = 1; j < k; j++)
        poly_add_scaled(
            lower,
            rational_mul(arena, rational_binomial(arena, k, j), rational_pow(arena, cost, k - j)),
            martingale->rows[j - 1][location]);
    return poly_add(arena, top, lower);
}

static const Poly *pre_expectation(Arena *arena, const Martingale *martingale,
                                   const Location *location) {
    Arena scratch = {0};
    const Poly *sum = poly_zero(&scratch, martingale->obligations->placement.graph->program->ring);
    for (size_t e = 0; e < location->edge_count; e++) {
        const Edge *edge = &location->edges[e];
        const Poly *after = elapse(&scratch, martingale, edge->target, edge->cost);
        const Poly *part =
            step_expectation(&scratch, path_extend(&scratch, NULL, location, edge), after);
        sum = e == 0 ? part : poly_add(&scratch, sum, part);
    }
    sum = poly_copy(arena, sum);
    arena_clear(&scratch);
    return sum;
}

Martingale martingale_stack(Arena *arena, const Martingale *martingale, Component row) {
    Component *rows = NEW(arena, Component, martingale->order + 1);
    for (size_t j = 0; j < martingale->order; j++)
        rows[j] = martingale->rows[j];
    rows[martingale->order] = row;
    return (Martingale){martingale->obligations, martingale->direction, martingale->order + 1,
                        rows};
}

/* A settled location leads forward, or back to a template. */
void martingale_fill(Arena *arena, const Poly **row, const Martingale *martingale, size_t from,
                     size_t to) {
    const Obligations *obligations = martingale->obligations;
    const Graph *graph = obligations->placement.graph;
    for (size_t l = to; l-- > from;) {
        const Location *location = &graph->locations.items[l];
        bool known = obligations->settled[l];
        for (size_t e = 0; e < location->edge_count; e++)
            known &= row[location->edges[e].target] != NULL;
        if (!obligations->placement.templated[l])
            row[l] = known ? pre_expectation(arena, martingale, location) : NULL;
    }
}

Martingale martingale_extend(Arena *arena, const Martingale *martingale, Component eta) {
    const size_t count = martingale->obligations->placement.graph->locations.count;
    const Poly **row = arena_copy(arena, eta, count, sizeof *row);
    const Martingale raised = martingale_stack(arena, martingale, row);
    martingale_fill(arena, row, &raised, 0, count);
    return raised;
}

const Poly *martingale_expectation(Arena *arena, const Martingale *martingale, const Case *c) {
    Poly *sum = poly_zero(arena, martingale->obligations->placement.graph->program->ring);
    for (size_t i = 0; i < c->leaves.count; i++) {
        const Leaf *leaf = &c->leaves.items[i];
        Arena scratch = {0};
        const Poly *after = elapse(&scratch, martingale, leaf->end, leaf->path->cost);
        poly_add_scaled(sum, rational_of(&scratch, 1),
                        path_expectation(&scratch, leaf->path, after));
        arena_clear(&scratch);
    }
    return sum;
}

const Poly *martingale_goal(Arena *arena, const Martingale *martingale, const Case *c) {
    const Poly *here = martingale->rows[martingale->order - 1][c->origin];
    if (martingale->direction == BOUND_LOWER && c->leaves.count == 0)
        return poly_zero(arena, here->ring);
    Arena scratch = {0};
    if (c->denominator)
        here = poly_mul(&scratch, here, c->denominator);
    const Poly *slack = poly_sub(&scratch, here, martingale_expectation(&scratch, martingale, c));
    slack = region_reduce(&scratch, c->region, slack);
    slack = (martingale->direction == BOUND_UPPER ? poly_copy : poly_neg)(arena, slack);
    arena_clear(&scratch);
    return slack;
}

bool martingale_check(const Martingale *martingale, Proofs proofs, Error *error) {
    const Obligations *obligations = martingale->obligations;
    bool ok = true;
    for (size_t i = 0; ok && i < obligations->cases.count; i++) {
        const Case *c = &obligations->cases.items[i];
        Arena scratch = {0};
        ok = i < proofs.count &&
             proof_holds(&proofs.items[i], c->region,
                         proofs.items[i].refutes ? NULL : martingale_goal(&scratch, martingale, c));
        if (!ok)
            error_set(error, NOWHERE, "an obligation of the %smartingale fails at order %zu: %s",
                      martingale->direction == BOUND_UPPER ? "super" : "sub", martingale->order,
                      case_name(&scratch, obligations, c));
        arena_clear(&scratch);
    }
    return ok &&
           (proofs.count == obligations->cases.count ||
            FAIL(error, NOWHERE, "order %zu has more proofs than obligations", martingale->order));
}

fmpq *martingale_bound(Arena *arena, const Martingale *martingale, size_t k) {
    return poly_evaluate(arena, martingale->rows[k - 1][0],
                         program_start(arena, martingale->obligations->placement.graph->program));
}
