#include "engine/proof/elapse.h"

#include "engine/graph/distribution.h"
#include "engine/proof/summary.h"

#include <assert.h>

/* v_0, ..., v_k at one point of a path: v_j is the expected j-th moment of the cost from there on,
 * times the weight of the rest of the path. Only those from `least` up are kept. */
typedef struct {
    const Poly **of;
    size_t least;
    size_t order;
} Values;

static Values values_at(Arena *arena, Components eta, size_t location) {
    const Values values = {NEW(arena, const Poly *, eta.order + 1), 0, eta.order};
    for (size_t j = 1; j <= eta.order; j++)
        values.of[j] = eta.rows[j - 1][location];
    values.of[0] = poly_integer(arena, values.of[eta.order]->ring, 1);
    return values;
}

/* The elapse of order k. The top value is added last, since unknowns make it by far the longest. */
static const Poly *elapse(Arena *arena, Values values, size_t k, const Poly *cost) {
    assert(values.least == 0);
    if (poly_is_zero(cost))
        return values.of[k];
    const fmpq *number = poly_is_constant(cost) ? poly_constant_term(arena, cost) : NULL;
    Poly *lower = poly_zero(arena, cost->ring);
    for (size_t j = 0; j < k; j++) {
        const fmpq *choose = rational_binomial(arena, k, j);
        if (number)
            poly_add_scaled(lower, rational_mul(arena, choose, rational_pow(arena, number, k - j)),
                            values.of[j]);
        else
            poly_add_scaled(lower, choose,
                            poly_mul(arena, poly_pow(arena, cost, k - j), values.of[j]));
    }
    return poly_add(arena, values.of[k], lower);
}

/* Puts the callee's cost before the values. */
static void pay_callee(Arena *arena, Values *values, Components eta, const CallSite *call) {
    assert(values->least == 0);
    const Poly *const *sigma = summary_vector(arena, eta, call->entry, call->arguments);
    for (size_t k = values->order; k > 0; k--)
        values->of[k] = summary_product(arena, sigma, values->of, k);
}

const Poly *location_expectation(Arena *arena, Components eta, const Location *location) {
    assert(!location_branches(location) && location->edge_count > 0);
    Arena scratch = {0};
    const Poly *sum = NULL;
    for (size_t e = 0; e < location->edge_count; e++) {
        const Edge *edge = &location->edges[e];
        Values values = values_at(&scratch, eta, edge->target);
        if (location->kind == LOCATION_CALL)
            pay_callee(&scratch, &values, eta, location->call);
        const Poly *after = elapse(&scratch, values, eta.order, edge->cost);
        const Poly *part =
            step_expectation(&scratch, path_extend(&scratch, NULL, location, edge), after);
        sum = sum ? poly_add(&scratch, sum, part) : part;
    }
    sum = poly_copy(arena, sum);
    arena_clear(&scratch);
    return sum;
}

/* Pays for the last step of a path. Once the cost of all the path is a known number, it is paid at
 * once, since a constant commutes with the pre-expectation; then only the top value matters. */
static void pay(Arena *arena, Values *values, const Path *step) {
    if (values->least > 0)
        return;
    if (step->cost) {
        const Poly *whole = poly_constant(arena, step->edge->cost->ring, step->cost);
        values->of[values->order] = elapse(arena, *values, values->order, whole);
        values->least = values->order;
        return;
    }
    /* A cost that depends on the state stands on a step that changes no variable. */
    assert(poly_is_constant(step->edge->cost) || step->from->kind == LOCATION_SKIP);
    for (size_t k = values->order; k > 0; k--)
        values->of[k] = elapse(arena, *values, k, step->edge->cost);
}

/* Takes the values from the end of `path` back to the end of `stop`, which is a beginning of it. */
static void go_back(Arena *arena, Values *values, Components eta, const Path *path,
                    const Path *stop) {
    for (const Path *step = path; step != stop; step = step->before) {
        if (step->from->kind == LOCATION_CALL)
            pay_callee(arena, values, eta, step->from->call);
        pay(arena, values, step);
        for (size_t j = values->least; j <= values->order; j++)
            values->of[j] = step_expectation(arena, step, values->of[j]);
    }
}

/* The sum over the leaves of the values just after the dividing draw, which is paid for. The leaves
 * share the path up to there, so they agree on whether its cost is a known number. */
static Values values_after_draw(Arena *arena, Components eta, const Case *c) {
    assert(c->leaves.count > 0);
    Values sum = {0};
    for (size_t i = 0; i < c->leaves.count; i++) {
        Values values = values_at(arena, eta, c->leaves.items[i].end);
        go_back(arena, &values, eta, c->leaves.items[i].path, c->dividing);
        pay(arena, &values, c->dividing);
        assert(i == 0 || values.least == sum.least);
        for (size_t j = values.least; i > 0 && j <= values.order; j++)
            values.of[j] = poly_add(arena, values.of[j], sum.of[j]);
        sum = values;
    }
    return sum;
}

/* The divisors are known before the draw, and no chance has acted by then. So they can be taken
 * back to the origin as they are, and moved to the other side of the inequality. */
static Ratio divided_expectation(Arena *arena, Components eta, const Case *c, size_t spare) {
    const Path *draw = c->dividing;
    Values values = values_after_draw(arena, eta, c);
    size_t power = 0;
    for (size_t j = values.least; j <= values.order; j++)
        power = FLINT_MAX(power, poly_degree_in(values.of[j], draw->from->statement->variable));
    power += spare;
    if (draw->law->kind == DIST_HYPERGEOMETRIC && power > LARGE_URN)
        return (Ratio){NULL, NULL};
    for (size_t j = values.least; j <= values.order; j++)
        values.of[j] = draw_expectation(arena, draw, values.of[j], power);
    go_back(arena, &values, eta, draw->before, NULL);
    const Poly *denominator = poly_integer(arena, draw->edge->cost->ring, 1);
    for (size_t j = 1; j <= power; j++)
        denominator = poly_mul(arena, denominator, distribution_divisor(arena, draw->law, j));
    return (Ratio){values.of[values.order], path_pull_back(arena, draw->before, denominator)};
}

Ratio case_expectation(Arena *arena, Components eta, const Case *c, size_t spare) {
    if (c->dividing)
        return divided_expectation(arena, eta, c, spare);
    Poly *sum = poly_zero(arena, eta.rows[eta.order - 1][c->origin]->ring);
    for (size_t i = 0; i < c->leaves.count; i++) {
        Arena scratch = {0};
        Values values = values_at(&scratch, eta, c->leaves.items[i].end);
        go_back(&scratch, &values, eta, c->leaves.items[i].path, NULL);
        poly_add_scaled(sum, rational_of(&scratch, 1), values.of[eta.order]);
        arena_clear(&scratch);
    }
    return (Ratio){sum, c->denominator};
}
