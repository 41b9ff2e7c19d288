#include "engine/proof/martingale.h"

#include "engine/graph/routines.h"
#include "engine/proof/summary.h"

/* The most divisors of a draw that a proof may have cleared beyond those that eta needs. */
enum { MOST_SPARE_DIVISORS = 24 };

static Components components_of(const Martingale *martingale) {
    return (Components){martingale->rows, martingale->order};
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
        if (location->kind == LOCATION_CALL)
            known &= row[location->call->entry] != NULL;
        if (location->edge_count == 0 && !obligations->placement.templated[l])
            row[l] = poly_zero(arena, graph->program->ring);
        else if (!obligations->placement.templated[l])
            row[l] =
                known ? location_expectation(arena, components_of(martingale), location) : NULL;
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
    return case_expectation(arena, components_of(martingale), c, 0).numerator;
}

/* The slack of the inequality, times a positive denominator. It is -1, which only a refutation of
 * the region proves, where the pre-expectation is not known. */
static const Poly *cleared_goal(Arena *arena, const Martingale *martingale, const Case *c,
                                const Poly *here, size_t spare) {
    const bool upper = martingale->direction == BOUND_UPPER;
    if (!upper && c->leaves.count == 0)
        return poly_zero(arena, here->ring);
    Arena scratch = {0};
    const Ratio next = case_expectation(&scratch, components_of(martingale), c, spare);
    const Poly *goal = NULL;
    if (next.numerator) {
        const Poly *left = next.denominator ? poly_mul(&scratch, here, next.denominator) : here;
        const Poly *slack =
            region_reduce(&scratch, c->region, poly_sub(&scratch, left, next.numerator));
        goal = upper ? poly_copy(arena, slack) : poly_neg(arena, slack);
    }
    arena_clear(&scratch);
    return goal ? goal : poly_integer(arena, here->ring, -1);
}

const Poly *martingale_left(Arena *arena, const Martingale *martingale, const Case *c) {
    const Graph *graph = martingale->obligations->placement.graph;
    if (c->leaves.count > 0 && location_receives(&graph->locations.items[c->origin]))
        return summary_at_resume(arena, components_of(martingale), graph, c->origin);
    return martingale->rows[martingale->order - 1][c->origin];
}

const Poly *martingale_slack(Arena *arena, const Martingale *martingale, const Case *c,
                             const Poly *left) {
    return cleared_goal(arena, martingale, c, left, 0);
}

const Poly *martingale_goal(Arena *arena, const Martingale *martingale, const Case *c) {
    return martingale_slack(arena, martingale, c, martingale_left(arena, martingale, c));
}

/* A solver clears a draw's divisors up to the degree of its templates, and the solution may have a
 * lower degree. Each further divisor is positive, so the goal with any number of them will do. */
bool martingale_proves(const Martingale *martingale, const Case *c, const Poly *left,
                       const Proof *proof) {
    if (proof->refutes)
        return proof_holds(proof, c->region, NULL);
    const size_t most_spare = c->dividing ? MOST_SPARE_DIVISORS : 0;
    Arena scratch = {0};
    bool holds = false;
    for (size_t spare = 0; !holds && spare <= most_spare; spare++)
        holds = proof_holds(proof, c->region, cleared_goal(&scratch, martingale, c, left, spare));
    arena_clear(&scratch);
    return holds;
}

bool martingale_check(const Martingale *martingale, Proofs proofs, Error *error) {
    const Obligations *obligations = martingale->obligations;
    const Graph *graph = obligations->placement.graph;
    const Component eta = martingale->rows[martingale->order - 1];
    bool ok = summary_check(graph, eta, error) &&
              (martingale->direction == BOUND_UPPER || summary_check_lower(graph, eta, error));
    for (size_t i = 0; ok && i < obligations->cases.count; i++) {
        const Case *c = &obligations->cases.items[i];
        Arena scratch = {0};
        ok = i < proofs.count &&
             martingale_proves(martingale, c, martingale_left(&scratch, martingale, c),
                               &proofs.items[i]);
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
