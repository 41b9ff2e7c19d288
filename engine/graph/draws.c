#include "engine/graph/draws.h"

#include "engine/graph/flow.h"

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

static bool is_uniform_like(const Location *location, const Distribution *other) {
    const Distribution *own = &location->statement->distribution;
    if (location->kind != LOCATION_SAMPLE || own->kind != DIST_UNIFORM || !own->constants)
        return false;
    return !other || (fmpq_equal(own->constants[0], other->constants[0]) &&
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
                LIST_PUSH(&scratch, &pending, l);
            }
        }
    }
    arena_clear(&scratch);
    return fresh ? law : NULL;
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
        if (law)
            return law;
    }
    return NULL;
}

static void make_branch(Arena *arena, Location *location, const Distribution *law, size_t r) {
    const Poly *gap = location->edges[0].guard->poly;
    const Poly *slope = poly_coefficient(arena, gap, r, 1);
    fmpq *leading = rationals_new(arena, 1);
    Exponents exponents;
    poly_term(leading, &exponents, slope, 0); /* a guess at the sign, which is proved later */
    const bool rising = fmpq_sgn(leading) > 0;
    const fmpq *const *ends = law->constants;

    /* The gap is linear in r: it is positive on the share best / (best - worst) of the interval. */
    const Poly *best =
        poly_substitute(arena, gap, r, poly_constant(arena, gap->ring, ends[rising]));
    const Poly *span = poly_scale(arena, slope, rational_sub(arena, ends[rising], ends[!rising]));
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

Indices draws_find(Arena *arena, const Graph *graph) {
    Indices tests = {0};
    if (!has_uniform_draw(graph))
        return tests;
    Finder finder;
    finder_init(&finder, graph);
    size_t variable;
    for (size_t l = 0; l < graph->locations.count; l++)
        if (find_draw(&finder, l, &variable))
            LIST_PUSH(arena, &tests, l);
    arena_clear(&finder.arena);
    return tests;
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
