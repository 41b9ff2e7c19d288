#include "engine/graph/draws.h"

#include "engine/graph/distribution.h"
#include "engine/graph/flow.h"

enum { FEW_VALUES = 32 };

typedef struct {
    Arena arena;
    const Graph *graph;
    Indices *before;      /* the predecessors of each location */
    const VarSet *needed; /* as from flow_checked, so that both cost models read a test alike */
    size_t *visited;      /* the number of the last search that saw it */
    size_t search;
} Finder;

static void finder_init(Finder *finder, const Graph *graph) {
    *finder = (Finder){.graph = graph};
    finder->before = NEW(&finder->arena, Indices, graph->locations.count);
    finder->needed = flow_checked(&finder->arena, graph, (Claims){0});
    finder->visited = NEW(&finder->arena, size_t, graph->locations.count);
    for (size_t l = 0; l < graph->locations.count; l++)
        for (size_t e = 0; e < graph->locations.items[l].edge_count; e++)
            LIST_PUSH(&finder->arena, &finder->before[graph->locations.items[l].edges[e].target],
                      l);
}

/* Whether the location draws from a law that can be read so, and that is `other` unless this is
 * NULL. Two draws of a UnifInt never count as the same. */
static bool is_uniform_like(const Location *location, const Distribution *other) {
    if (location->kind != LOCATION_SAMPLE)
        return false;
    const Distribution *own = &location->statement->distribution;
    if (own->kind == DIST_UNIFORM_INT)
        return !other || other == own;
    if (own->kind != DIST_UNIFORM || !own->constants)
        return false;
    return !other ||
           (other->kind == DIST_UNIFORM && fmpq_equal(own->constants[0], other->constants[0]) &&
            fmpq_equal(own->constants[1], other->constants[1]));
}

/* Whether r stays independent of everything else over a step that does not assign it. */
static bool keeps_fresh(const Location *location, size_t r) {
    if (location->kind == LOCATION_DEMON || location->kind == LOCATION_CHOOSE || location->call)
        return false;
    return !varset_has(flow_reads(location), r) && !varset_has(flow_checks(location), r);
}

/* The distribution of r at the test, if r is fresh there. */
static const Distribution *fresh_uniform(Finder *finder, size_t test, size_t r) {
    const Distribution *law = NULL;
    Arena scratch = {0};
    Indices pending = {0};
    LIST_PUSH(&scratch, &pending, test);
    finder->search++;
    bool fresh = true;
    VarSet changed = varset_with(NO_VARIABLES, r);
    while (fresh && pending.count > 0) {
        const Indices before = finder->before[pending.items[--pending.count]];
        for (size_t i = 0; fresh && i < before.count; i++) {
            const size_t l = before.items[i];
            const Location *location = &finder->graph->locations.items[l];
            if (location_assigns(location) && location->statement->variable == r) {
                fresh = is_uniform_like(location, law);
                law = &location->statement->distribution;
            } else if (finder->visited[l] != finder->search) {
                finder->visited[l] = finder->search;
                fresh = finder->before[l].count > 0 && keeps_fresh(location, r);
                if (location_assigns(location))
                    changed = varset_with(changed, location->statement->variable);
                LIST_PUSH(&scratch, &pending, l);
            }
        }
    }
    arena_clear(&scratch);
    return fresh && law && !varset_meets(distribution_reads(law), changed) ? law : NULL;
}

/* Whether each value of r that is passed over changes the gap by 1, and no gap is a fraction. A
 * draw such as UnifInt(n, n - 1) has no values to count. */
static bool counts_integers(Arena *arena, const Location *test, const Distribution *law, size_t r) {
    const Poly *gap = test->edges[0].guard->poly;
    const fmpq *slope = poly_slope(arena, gap, r);
    const Poly *width =
        poly_sub(arena, law->arguments.items[1].numerator, law->arguments.items[0].numerator);
    const bool empty = poly_is_constant(width) && fmpq_sgn(poly_constant_term(arena, width)) < 0;
    return slope && fmpq_is_pm1(slope) && location_has_integer(test, gap) && !empty;
}

/* The distribution of the draw that a test can be read by, and its variable; or NULL. */
static const Distribution *find_draw(Finder *finder, size_t test, size_t *variable) {
    const Location *location = &finder->graph->locations.items[test];
    if (location->kind != LOCATION_TEST || location->edges[0].guard->kind > PRED_GT)
        return NULL;
    const Poly *gap = location->edges[0].guard->poly;
    const VarSet later = varset_union(finder->needed[location->edges[0].target],
                                      finder->needed[location->edges[1].target]);
    const VarSet candidates = varset_minus(poly_variables(gap), later);
    FOR_EACH_VARIABLE (r, candidates) {
        const Distribution *law =
            poly_degree_in(gap, r) == 1 ? fresh_uniform(finder, test, r) : NULL;
        *variable = r;
        if (law && (law->kind == DIST_UNIFORM || counts_integers(&finder->arena, location, law, r)))
            return law;
    }
    return NULL;
}

/* The share of the draw's values that pass the test. Its denominator is to be proved positive. */
static Ratio passing_share(Arena *arena, const Pred *guard, const Distribution *law, size_t r) {
    const Poly *gap = guard->poly;
    const Poly *slope = poly_coefficient(arena, gap, r, 1);
    fmpq *leading = rationals_new(arena, 1);
    Exponents exponents;
    poly_term(leading, &exponents, slope, 0); /* a guess at the sign, which is proved later */
    const Ratio *ends = law->arguments.items;
    const bool rising = fmpq_sgn(leading) > 0;
    const Poly *best = poly_substitute(arena, gap, r, ends[rising].numerator);
    const Poly *span =
        poly_mul(arena, slope, poly_sub(arena, ends[rising].numerator, ends[!rising].numerator));

    /* The gap is linear in r, and runs from best down to best - span. */
    if (law->kind == DIST_UNIFORM)
        return (Ratio){best, span};
    const Poly *one = poly_integer(arena, gap->ring, 1);
    return (Ratio){guard->kind == PRED_GT ? best : poly_add(arena, best, one),
                   poly_add(arena, span, one)};
}

static void make_branch(Arena *arena, Location *location, const Distribution *law, size_t r) {
    const Poly *gap = location->edges[0].guard->poly;
    const Ratio share = passing_share(arena, location->edges[0].guard, law, r);
    const Poly *best = share.numerator;
    const Poly *span = share.denominator;
    const Poly *one = poly_integer(arena, gap->ring, 1);
    if (poly_is_constant(span)) {
        const fmpq *length = poly_constant_term(arena, span);
        best = poly_scale(arena, best, rational_div(arena, rational_of(arena, 1), length));
        span = one;
        if (poly_is_constant(best) && fmpq_sgn(poly_constant_term(arena, best)) < 0)
            best = poly_zero(arena, gap->ring);
        if (poly_is_constant(best) && fmpq_cmp_ui(poly_constant_term(arena, best), 1) > 0)
            best = one;
    }
    location->kind = LOCATION_PROB;
    location->denominator = span;
    location->edges[0].weight = best;
    location->edges[1].weight = poly_sub(arena, span, best);
    /* A branch of probability 0 may still be reachable, so invariants must cover both. */
    location->edges[0].guard = location->edges[1].guard = &PRED_TRUE;
}

static bool has_uniform_draw(const Graph *graph) {
    for (size_t l = 1; l + 1 < graph->locations.count; l++)
        if (is_uniform_like(&graph->locations.items[l], NULL))
            return true;
    return false;
}

static Indices find_tests(Arena *arena, const Graph *graph, bool integers_too) {
    Indices tests = {0};
    if (!has_uniform_draw(graph))
        return tests;
    Finder finder;
    finder_init(&finder, graph);
    size_t variable;
    for (size_t l = 0; l < graph->locations.count; l++) {
        const Distribution *law = find_draw(&finder, l, &variable);
        if (law &&
            (law->kind == DIST_UNIFORM ||
             (integers_too && distribution_atoms(&finder.arena, law, FEW_VALUES).count == 0)))
            LIST_PUSH(arena, &tests, l);
    }
    arena_clear(&finder.arena);
    return tests;
}

Indices draws_find(Arena *arena, const Graph *graph) {
    return find_tests(arena, graph, false);
}

Indices draws_find_all(Arena *arena, const Graph *graph) {
    return find_tests(arena, graph, true);
}

const Graph *draws_read_as_branches(Arena *arena, const Graph *graph, Indices tests) {
    if (tests.count == 0)
        return graph;
    Graph *copy = arena_copy(arena, graph, 1, sizeof *graph);
    copy->locations.items =
        arena_copy(arena, graph->locations.items, graph->locations.count, sizeof(Location));
    Finder finder;
    finder_init(&finder, graph);
    bool ok = true;
    for (size_t i = 0; ok && i < tests.count; i++) {
        const size_t l = tests.items[i];
        size_t variable = 0;
        const Distribution *law =
            l < graph->locations.count && copy->locations.items[l].kind == LOCATION_TEST
                ? find_draw(&finder, l, &variable)
                : NULL;
        ok = law != NULL;
        if (ok)
            make_branch(arena, &copy->locations.items[l], law, variable);
    }
    arena_clear(&finder.arena);
    if (!ok)
        return NULL;
    flow_analyse(copy);
    return copy;
}
