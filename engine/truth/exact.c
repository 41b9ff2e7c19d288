#include "engine/truth/exact.h"

#include "engine/graph/draws.h"

enum { MAX_HORIZON = 1 << 30, MAX_BUDGET = 1 << 28, FIRST_DEPTH = 128 };

/* Unlike graph_cost_unit it can be above 1, which saves layers. */
static const fmpq *largest_unit(Arena *arena, const Graph *graph) {
    fmpq *unit = rationals_new(arena, 1);
    for (size_t l = 0; l < graph->locations.count; l++) {
        const Location *location = &graph->locations.items[l];
        for (size_t e = 0; e < location->edge_count; e++)
            fmpq_gcd(unit, unit, edge_constant_cost(arena, &location->edges[e]));
    }
    return fmpq_is_zero(unit) ? rational_of(arena, 1) : unit;
}

/* Whether the last point is as narrow as rounding explains. */
static bool exact_is_tight(const ExactTail *tail) {
    const TailPoint last = tail->points[tail->count - 1];
    return last.upper - last.lower <= 1e-18 + last.upper * (1e-12 + 1e-15 * last.units);
}

static ChainStatus refuse_work(Error *error, size_t budget) {
    error_set(error, NOWHERE,
              "following every state up to this deadline is more work than the budget of %zu "
              "states allows; try a lower deadline, a larger budget, or 'simulate'",
              budget);
    return CHAIN_TOO_LARGE;
}

/* Leaves the tail as it was unless it succeeds. */
static ChainStatus attempt(ExactTail *tail, bool *shallow, const Graph *graph, Reach reach,
                           Error *error) {
    Arena scratch = {0};
    Chain chain;
    ChainStatus status = chain_build(&scratch, &chain, graph, reach, error);
    if (status == CHAIN_BUILT && !sweep_chain(tail->points, tail->count, &chain, reach.budget))
        status = refuse_work(error, reach.budget);
    if (status == CHAIN_BUILT)
        tail->states = chain.order.count;
    *shallow = chain.shallow;
    arena_clear(&scratch);
    return status;
}

static bool check_constants(const Graph *graph, Error *error) {
    for (size_t l = 1; l + 1 < graph->locations.count; l++) {
        const Location *location = &graph->locations.items[l];
        if (location->kind == LOCATION_FLOOR || !poly_is_constant(location->edges[0].cost) ||
            (location->kind == LOCATION_SAMPLE && !location->statement->distribution.constants))
            return FAIL(error, location->statement->at,
                        "'exact' cannot follow '%.80s'; use 'simulate' instead",
                        location->statement->text);
    }
    return true;
}

bool exact_tail(Arena *arena, ExactTail *tail, const Graph *graph, const fmpq *deadline,
                size_t points, size_t state_budget, Error *error) {
    if (!check_constants(graph, error))
        return false;
    graph = draws_read_as_branches(arena, graph, draws_find(arena, graph));
    Reach reach = {.unit = largest_unit(arena, graph),
                   .depth = FIRST_DEPTH,
                   .budget = state_budget < MAX_BUDGET ? state_budget : MAX_BUDGET};
    const fmpq *units = rational_round(arena, rational_div(arena, deadline, reach.unit), ROUND_UP);
    if (fmpq_cmp_ui(units, MAX_HORIZON) > 0)
        return FAIL(error, NOWHERE,
                    "the deadline is past the limit of %d multiples of the cost %s; try a lower "
                    "one, or 'simulate'",
                    MAX_HORIZON, rational_pretty(arena, reach.unit));
    reach.horizon = (uint32_t)fmpz_get_ui(fmpq_numref(units));
    const size_t count = points < reach.horizon ? points : reach.horizon;
    *tail = (ExactTail){reach.unit, NEW(arena, TailPoint, count), count, 0};
    for (size_t i = 0; i < count; i++)
        tail->points[i].units = (uint32_t)((uint64_t)reach.horizon * (i + 1) / count);

    /* A loop that pays nothing can have endless states, so it is followed only as deep as need be.
     */
    for (bool shallow;; reach.depth *= 4) {
        const ChainStatus status = attempt(tail, &shallow, graph, reach, error);
        if (status != CHAIN_BUILT)
            return status == CHAIN_TOO_LARGE && tail->states > 0;
        if (!shallow || exact_is_tight(tail))
            return true;
    }
}
