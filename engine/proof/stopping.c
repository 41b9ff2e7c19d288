#include "engine/proof/stopping.h"

#include "engine/graph/distribution.h"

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

/* The growth of a value that is drawn or chosen. */
static size_t source_growth(const Location *location) {
    const Statement *statement = location->statement;
    if (location->kind == LOCATION_CHOOSE) {
        for (size_t i = 0; i < statement->domain.count; i++)
            if (!statement->domain.items[i].low)
                return UNBOUNDED;
        return 0;
    }
    Arena scratch = {0};
    const fmpq *low;
    const fmpq *high;
    distribution_range(&scratch, &low, &high, &statement->distribution);
    const size_t growth = !low || !high;
    arena_clear(&scratch);
    return growth;
}

/* The variables that only ever receive bounded values, by induction on their definitions. */
static VarSet bounded_variables(const Graph *graph) {
    VarSet bounded = NO_VARIABLES;
    for (;;) {
        VarSet next = NO_VARIABLES;
        for (size_t v = 0; v < graph->program->variable_count; v++)
            next = varset_with(next, v);
        for (size_t l = 0; l < graph->locations.count; l++) {
            const Location *location = &graph->locations.items[l];
            if (location_assigns(location) &&
                (location->kind == LOCATION_ASSIGN
                     ? !varset_within(poly_variables(location->statement->value), bounded)
                     : source_growth(location) > 0))
                next = varset_without(next, location->statement->variable);
        }
        if (varset_within(next, bounded))
            return bounded;
        bounded = next;
    }
}

static bool keeps_promise(const Growth *growth, const Location *location, bool in_loop) {
    const size_t g = growth->of[location->statement->variable];
    if (g == 0 || g == UNBOUNDED)
        return true;
    if (location->kind != LOCATION_ASSIGN)
        return source_growth(location) <= g;
    return in_loop ? adds_slowly(growth, location->statement->value, g)
                   : poly_growth(growth, location->statement->value) <= g;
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
            if (!location_assigns(location) || keeps_promise(&growth, location, l < loop_end))
                continue;
            size_t *g = &growth.of[location->statement->variable];
            *g = *g < FASTEST ? *g + 1 : UNBOUNDED;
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

/* The process is the sum over j of C(k, j) cost^(k-j) eta_j, and the cost grows like N. */
size_t stopping_order(const Martingale *martingale) {
    const Placement *placement = &martingale->obligations->placement;
    const Growth everywhere = find_growth(placement->graph);
    const size_t k = martingale->order;
    size_t order = k;
    for (size_t l = 1; l < placement->graph->locations.count; l++) {
        if (!placement->templated[l])
            continue;
        const Growth growth = growth_at(placement, l, everywhere);
        for (size_t j = 1; j <= k; j++)
            order = larger(order, k - j + poly_growth(&growth, martingale->rows[j - 1][l]));
    }
    return order;
}
