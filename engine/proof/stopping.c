#include "engine/proof/stopping.h"

#include "engine/graph/routines.h"
#include "engine/proof/envelope.h"

#include <assert.h>

enum { UNBOUNDED = MAX_ORDER + 1, FASTEST = 8 };

/* growth[v] = g promises |v| <= C (1 + N + S)^g throughout a run. */
typedef struct {
    size_t of[MAX_SLOTS];
} Growth;

static size_t larger(size_t a, size_t b) {
    return a > b ? a : b;
}

static size_t monomial_growth(const Growth *growth, const Exponents *exponents, size_t slots) {
    size_t sum = 0;
    for (size_t v = 0; v < slots; v++)
        sum += exponents->of[v] * growth->of[v];
    return sum;
}

static size_t poly_growth(const Growth *growth, const Poly *p) {
    size_t most = 0;
    Exponents exponents;
    for (size_t i = 0; i < poly_length(p); i++) {
        poly_term(NULL, &exponents, p, i);
        most = larger(most, monomial_growth(growth, &exponents, p->ring->slots));
    }
    return most;
}

/* Whether p is at most the largest variable of growth g, plus terms that grow more slowly. Then
 * each assignment of p raises that largest by C (1 + N + S)^(g-1) at most. */
static bool adds_slowly(const Growth *growth, const Poly *p, size_t g) {
    Arena scratch = {0};
    fmpq *gain = rationals_new(&scratch, 2);
    fmpq *coefficient = gain + 1;
    Exponents exponents;
    bool slow = true;
    for (size_t i = 0; slow && i < poly_length(p); i++) {
        poly_term(coefficient, &exponents, p, i);
        if (monomial_growth(growth, &exponents, p->ring->slots) < g)
            continue;
        fmpq_abs(coefficient, coefficient);
        fmpq_add(gain, gain, coefficient);
        slow = monomial_growth(growth, &exponents, p->ring->slots) == g &&
               poly_degree(poly_monomial(&scratch, p->ring, &exponents)) == 1 &&
               fmpq_cmp_ui(gain, 1) <= 0;
    }
    arena_clear(&scratch);
    return slow;
}

static bool is_bounded(Envelope envelope, VarSet bounded) {
    for (size_t i = 0; i < envelope.limits.count; i++)
        if (!varset_within(poly_variables(envelope.limits.items[i]), bounded))
            return false;
    return envelope.known && !envelope.spread;
}

/* Those variables that a location gives a value that may not be bounded. */
static VarSet unbounded_by(const Graph *graph, const Location *location, VarSet bounded) {
    Arena scratch = {0};
    VarSet unbounded = NO_VARIABLES;
    if (location_assigns(location) && !is_bounded(envelope_of(&scratch, location), bounded))
        unbounded = location_writes(location);
    const Bindings bindings = location_bindings(&scratch, graph->program->ring, location);
    for (size_t i = 0; i < bindings.count; i++)
        if (!varset_within(poly_variables(bindings.items[i].value), bounded))
            unbounded = varset_with(unbounded, bindings.items[i].variable);
    arena_clear(&scratch);
    return unbounded;
}

/* The variables that only ever receive bounded values, by induction on their definitions. */
static VarSet bounded_variables(const Graph *graph) {
    VarSet bounded = NO_VARIABLES;
    for (;;) {
        VarSet next = NO_VARIABLES;
        for (size_t v = 0; v < graph->program->variable_count; v++)
            next = varset_with(next, v);
        for (size_t l = 0; l < graph->locations.count; l++)
            next = varset_minus(next, unbounded_by(graph, &graph->locations.items[l], bounded));
        if (varset_within(next, bounded))
            return bounded;
        bounded = next;
    }
}

/* Whether an assignment keeps the promise for its variable. The terms W (1 + |spread|) of a whole
 * run sum to at most S times the largest spread, so they grow by one power more than that. */
static bool keeps_promise(const Growth *growth, const Location *location, bool repeated) {
    assert(location_assigns(location));
    const size_t g = growth->of[location->statement->variable];
    if (g == 0 || g == UNBOUNDED)
        return true;
    Arena scratch = {0};
    const Envelope envelope = envelope_of(&scratch, location);
    bool kept = envelope.known && (!envelope.spread || poly_growth(growth, envelope.spread) < g);
    for (size_t i = 0; kept && i < envelope.limits.count; i++) {
        const Poly *limit = envelope.limits.items[i];
        kept = repeated ? adds_slowly(growth, limit, g) : poly_growth(growth, limit) <= g;
    }
    arena_clear(&scratch);
    return kept;
}

static void promise_less(Growth *growth, size_t variable) {
    size_t *g = &growth->of[variable];
    *g = *g < FASTEST ? *g + 1 : UNBOUNDED;
}

/* Arguments and outputs can be passed again and again, so they count as assignments in a loop. The
 * promises then cover the callers that wait too. True if one has had to be weakened. */
static bool weaken_at_call(Growth *growth, const Graph *graph, const Location *location) {
    Arena scratch = {0};
    const Bindings bindings = location_bindings(&scratch, graph->program->ring, location);
    bool weakened = false;
    for (size_t i = 0; i < bindings.count; i++) {
        const size_t g = growth->of[bindings.items[i].variable];
        if (g == 0 || g == UNBOUNDED || adds_slowly(growth, bindings.items[i].value, g))
            continue;
        promise_less(growth, bindings.items[i].variable);
        weakened = true;
    }
    arena_clear(&scratch);
    return weakened;
}

static Growth find_growth(const Graph *graph) {
    const VarSet bounded = bounded_variables(graph);
    Growth growth = {{0}};
    for (size_t v = 0; v < graph->program->variable_count; v++)
        growth.of[v] = !varset_has(bounded, v);
    for (bool changed = true; changed;) {
        changed = false;
        size_t loop_end = 0;
        for (size_t l = 0; l < graph->locations.count; l++) {
            const Location *location = &graph->locations.items[l];
            if (location->loop_head)
                loop_end = larger(loop_end, location->loop_end);
            if (location->call)
                changed |= weaken_at_call(&growth, graph, location);
            const bool repeated = l < loop_end || l >= routines_start(graph);
            if (!location_assigns(location) || keeps_promise(&growth, location, repeated))
                continue;
            promise_less(&growth, location->statement->variable);
            changed = true;
        }
    }
    return growth;
}

/* A variable that the invariant bounds on both sides does not grow at that location. */
static Growth growth_at(const Placement *placement, size_t location, Growth growth) {
    Arena scratch = {0};
    const Regions regions =
        invariant_regions(&scratch, placement->invariant, location, placement_fact_use(placement));
    for (size_t v = 0; v < placement->graph->program->variable_count; v++) {
        bool bounded = true;
        for (size_t i = 0; bounded && i < regions.count; i++)
            bounded = region_limit(&scratch, regions.items[i], v, false) &&
                      region_limit(&scratch, regions.items[i], v, true);
        growth.of[v] = bounded ? 0 : growth.of[v];
    }
    arena_clear(&scratch);
    return growth;
}

/* With calls, the process is the product of a vector for each step so far and each open call, of
 * which there are O(N). If the j-th entry of each grows like the power j r, the k-th entry of their
 * product grows like the power k (r + 1). */
static size_t order_with_calls(const Martingale *martingale, Growth everywhere) {
    const Placement *placement = &martingale->obligations->placement;
    size_t rate = 0;
    for (size_t l = 1; l < placement->graph->locations.count; l++) {
        const Location *location = &placement->graph->locations.items[l];
        for (size_t e = 0; e < location->edge_count; e++)
            rate = larger(rate, poly_growth(&everywhere, location->edges[e].cost));
        if (!placement->templated[l])
            continue;
        const Growth growth = growth_at(placement, l, everywhere);
        for (size_t j = 1; j <= martingale->order; j++) {
            const size_t own = poly_growth(&growth, martingale->rows[j - 1][l]);
            rate = larger(rate, own < UNBOUNDED ? (own + j - 1) / j : UNBOUNDED);
        }
    }
    return martingale->order * (rate + 1);
}

/* The power at which the cost of a single step grows. */
static size_t step_growth(const Placement *placement, Growth everywhere) {
    size_t most = 0;
    for (size_t l = 1; l < placement->graph->locations.count; l++) {
        const Location *location = &placement->graph->locations.items[l];
        for (size_t e = 0; e < location->edge_count; e++) {
            if (poly_is_constant(location->edges[e].cost))
                continue;
            const Growth growth = growth_at(placement, l, everywhere);
            most = larger(most, poly_growth(&growth, location->edges[e].cost));
        }
    }
    return most;
}

/* The process is the sum over j of C(k, j) t^(k-j) eta_j, where t is the cost so far. That is a sum
 * over O(N) steps, so it grows by one power more than a single step's. */
size_t stopping_order(const Martingale *martingale) {
    const Placement *placement = &martingale->obligations->placement;
    const Growth everywhere = find_growth(placement->graph);
    if (placement->graph->routines.count > 0)
        return order_with_calls(martingale, everywhere);
    const size_t k = martingale->order;
    const size_t cost = 1 + step_growth(placement, everywhere);
    size_t order = k * cost;
    for (size_t l = 1; l < placement->graph->locations.count; l++) {
        if (!placement->templated[l])
            continue;
        const Growth growth = growth_at(placement, l, everywhere);
        for (size_t j = 1; j <= k; j++)
            order =
                larger(order, (k - j) * cost + poly_growth(&growth, martingale->rows[j - 1][l]));
    }
    return order;
}
