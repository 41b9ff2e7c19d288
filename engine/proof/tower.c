#include "engine/proof/tower.h"

static const Poly *elapse(Arena *arena, const Tower *tower, size_t location, const fmpq *cost) {
    const size_t k = tower->order;
    const Poly *top = tower->rows[k - 1][location];
    if (fmpq_is_zero(cost))
        return top;
    Poly *lower = poly_constant(arena, top->ring, rational_pow(arena, cost, k));
    for (size_t j = 1; j < k; j++)
        poly_add_scaled(
            lower,
            rational_mul(arena, rational_binomial(arena, k, j), rational_pow(arena, cost, k - j)),
            tower->rows[j - 1][location]);
    return poly_add(arena, top, lower);
}

static const Poly *pre_expectation(Arena *arena, const Tower *tower, const Location *location) {
    Arena scratch = {0};
    const Poly *sum = poly_zero(&scratch, tower->plan->frame.graph->program->ring);
    for (size_t e = 0; e < location->edge_count; e++) {
        const Edge *edge = &location->edges[e];
        const Poly *after = elapse(&scratch, tower, edge->target, edge->cost);
        const Poly *part =
            step_expectation(&scratch, path_extend(&scratch, NULL, location, edge), after);
        sum = e == 0 ? part : poly_add(&scratch, sum, part);
    }
    sum = poly_copy(arena, sum);
    arena_clear(&scratch);
    return sum;
}

Tower tower_stack(Arena *arena, const Tower *tower, Row row) {
    Row *rows = NEW(arena, Row, tower->order + 1);
    for (size_t j = 0; j < tower->order; j++)
        rows[j] = tower->rows[j];
    rows[tower->order] = row;
    return (Tower){tower->plan, tower->direction, tower->order + 1, rows};
}

/* A settled location leads forward, or back to a template. */
void tower_fill(Arena *arena, const Poly **row, const Tower *tower, size_t from, size_t to) {
    const Plan *plan = tower->plan;
    const Graph *graph = plan->frame.graph;
    for (size_t l = to; l-- > from;) {
        const Location *location = &graph->locations.items[l];
        bool known = plan->settled[l];
        for (size_t e = 0; e < location->edge_count; e++)
            known &= row[location->edges[e].target] != NULL;
        if (!plan->frame.templated[l])
            row[l] = known ? pre_expectation(arena, tower, location) : NULL;
    }
}

Tower tower_raise(Arena *arena, const Tower *tower, Row eta) {
    const size_t count = tower->plan->frame.graph->locations.count;
    const Poly **row = arena_copy(arena, eta, count, sizeof *row);
    const Tower raised = tower_stack(arena, tower, row);
    tower_fill(arena, row, &raised, 0, count);
    return raised;
}

const Poly *tower_expectation(Arena *arena, const Tower *tower, const Case *c) {
    Poly *sum = poly_zero(arena, tower->plan->frame.graph->program->ring);
    for (size_t i = 0; i < c->leaves.count; i++) {
        const Leaf *leaf = &c->leaves.items[i];
        Arena scratch = {0};
        const Poly *after = elapse(&scratch, tower, leaf->end, leaf->path->cost);
        poly_add_scaled(sum, rational_of(&scratch, 1),
                        path_expectation(&scratch, leaf->path, after));
        arena_clear(&scratch);
    }
    return sum;
}

const Poly *tower_goal(Arena *arena, const Tower *tower, const Case *c) {
    const Poly *here = tower->rows[tower->order - 1][c->origin];
    if (tower->direction == BOUND_LOWER && c->leaves.count == 0)
        return poly_zero(arena, here->ring);
    Arena scratch = {0};
    if (c->denominator)
        here = poly_mul(&scratch, here, c->denominator);
    const Poly *slack = poly_sub(&scratch, here, tower_expectation(&scratch, tower, c));
    slack = region_reduce(&scratch, c->region, slack);
    slack = (tower->direction == BOUND_UPPER ? poly_copy : poly_neg)(arena, slack);
    arena_clear(&scratch);
    return slack;
}

bool tower_check(const Tower *tower, Proofs proofs, Error *error) {
    const Plan *plan = tower->plan;
    bool ok = true;
    for (size_t i = 0; ok && i < plan->cases.count; i++) {
        const Case *c = &plan->cases.items[i];
        Arena scratch = {0};
        ok = i < proofs.count &&
             proof_holds(&proofs.items[i], c->region,
                         proofs.items[i].refutes ? NULL : tower_goal(&scratch, tower, c));
        if (!ok)
            error_set(error, NOWHERE, "an obligation of the %smartingale fails at order %zu: %s",
                      tower->direction == BOUND_UPPER ? "super" : "sub", tower->order,
                      case_name(&scratch, plan, c));
        arena_clear(&scratch);
    }
    return ok && (proofs.count == plan->cases.count ||
                  FAIL(error, NOWHERE, "order %zu has more proofs than obligations", tower->order));
}

fmpq *tower_bound(Arena *arena, const Tower *tower, size_t k) {
    return poly_evaluate(arena, tower->rows[k - 1][0],
                         program_start(arena, tower->plan->frame.graph->program));
}
