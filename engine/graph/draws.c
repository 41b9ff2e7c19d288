#include "engine/graph/draws.h"

#include "engine/graph/distribution.h"
#include "engine/graph/flow.h"
#include "engine/graph/routines.h"

#include <assert.h>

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

/* Whether it is a uniform draw whose ends are polynomials, and do not read its own variable. */
static bool is_uniform(const Location *location) {
    if (location->kind != LOCATION_SAMPLE)
        return false;
    const Distribution *law = &location->statement->distribution;
    return (law->kind == DIST_UNIFORM || law->kind == DIST_UNIFORM_INT) &&
           poly_is_constant(law->arguments.items[0].denominator) &&
           poly_is_constant(law->arguments.items[1].denominator) &&
           !varset_has(distribution_reads(law), location->statement->variable);
}

static const Poly *end_of(const Distribution *law, bool upper) {
    return law->arguments.items[upper].numerator;
}

static bool are_alike(const Distribution *a, const Distribution *b) {
    return a->kind == b->kind && poly_equal(end_of(a, false), end_of(b, false)) &&
           poly_equal(end_of(a, true), end_of(b, true));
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
    VarSet written = NO_VARIABLES; /* between a draw and the test */
    while (fresh && pending.count > 0) {
        const Indices before = finder->before[pending.items[--pending.count]];
        for (size_t i = 0; fresh && i < before.count; i++) {
            const size_t l = before.items[i];
            const Location *location = &finder->graph->locations.items[l];
            if (location_assigns(location) && location->statement->variable == r) {
                const Distribution *own = &location->statement->distribution;
                fresh = is_uniform(location) && (!law || are_alike(law, own));
                law = own;
            } else if (finder->visited[l] != finder->search) {
                finder->visited[l] = finder->search;
                fresh = finder->before[l].count > 0 && keeps_fresh(location, r);
                written = varset_union(written, location_writes(location));
                LIST_PUSH(&scratch, &pending, l);
            }
        }
    }
    arena_clear(&scratch);
    return fresh && law && !varset_meets(written, distribution_reads(law)) ? law : NULL;
}

/* How a test is read: the draw behind it, and the share of that draw's values that pass. */
typedef struct {
    Ratio share;
    const Pred *proviso; /* what else must hold for that to be right */
    const Distribution *law;
    size_t variable; /* that holds the draw */
} Odds;

/* The gap is linear in r: it is positive on the share best / (best - worst) of the interval. The
 * sign of its slope is guessed here, and is right where that denominator is positive. */
static Odds read_real(Arena *arena, const Pred *guard, const Distribution *law, size_t r) {
    const Poly *slope = poly_coefficient(arena, guard->poly, r, 1);
    fmpq *leading = rationals_new(arena, 1);
    Exponents exponents;
    poly_term(leading, &exponents, slope, 0);
    const bool rising = fmpq_sgn(leading) > 0;
    const Poly *best = poly_substitute(arena, guard->poly, r, end_of(law, rising));
    const Poly *width = poly_sub(arena, end_of(law, rising), end_of(law, !rising));
    return (Odds){{best, poly_mul(arena, slope, width)}, &PRED_TRUE, law, r};
}

/* The guard compares r with an integer t. So r >= t holds for hi - t + 1 of the values, r <= t for
 * t - lo + 1, and r = t for one if t is among them. A strict comparison has one value fewer. */
static Odds read_whole(Arena *arena, const Pred *guard, const Distribution *law, size_t r,
                       const Poly *t, bool rising) {
    const Poly *one = poly_integer(arena, t->ring, 1);
    const Poly *above = poly_sub(arena, end_of(law, true), t);
    const Poly *below = poly_sub(arena, t, end_of(law, false));
    const Poly *others = poly_add(arena, above, below);
    const Poly *count = poly_add(arena, others, one);
    if (guard->kind == PRED_EQ || guard->kind == PRED_NE)
        return (Odds){{guard->kind == PRED_EQ ? one : others, count},
                      pred_and(arena, pred_compare(arena, PRED_GE, above),
                               pred_compare(arena, PRED_GE, below)),
                      law,
                      r};
    const Poly *beyond = rising ? above : below;
    return (Odds){{guard->kind == PRED_GE ? poly_add(arena, beyond, one) : beyond, count},
                  &PRED_TRUE,
                  law,
                  r};
}

/* False where the test is of no form that the header lists. */
static bool read_by(Arena *arena, Odds *odds, const Location *test, const Distribution *law,
                    size_t r) {
    const Pred *guard = test->edges[0].guard;
    if (law->kind == DIST_UNIFORM) {
        *odds = read_real(arena, guard, law, r);
        return guard->kind <= PRED_GT;
    }
    if (guard->kind <= PRED_GT)
        guard = pred_tighten(arena, guard, test->integers);
    const fmpq *slope = guard->poly ? poly_slope(arena, guard->poly, r) : NULL;
    if (!slope || fmpq_is_zero(slope))
        return false;
    const Poly *t = poly_solve(arena, guard->poly, r, poly_zero(arena, guard->poly->ring));
    *odds = read_whole(arena, guard, law, r, t, fmpq_sgn(slope) > 0);
    return location_has_integer(test, t) && odds->proviso != &PRED_FALSE;
}

/* What is needed after a test, on either of its edges. */
static VarSet needed_after(const VarSet *needed, const Location *test) {
    return varset_union(needed[test->edges[0].target], needed[test->edges[1].target]);
}

static bool find_odds(Arena *arena, Odds *odds, Finder *finder, size_t test) {
    const Location *location = &finder->graph->locations.items[test];
    if (location->kind != LOCATION_TEST || !location->edges[0].guard->poly)
        return false;
    const Poly *gap = location->edges[0].guard->poly;
    const VarSet candidates =
        varset_minus(poly_variables(gap), needed_after(finder->needed, location));
    FOR_EACH_VARIABLE (r, candidates) {
        const Distribution *law =
            poly_degree_in(gap, r) == 1 ? fresh_uniform(finder, test, r) : NULL;
        if (law && read_by(arena, odds, location, law, r) &&
            pred_compare(arena, PRED_GT, odds->share.denominator) != &PRED_FALSE)
            return true;
    }
    return false;
}

/* A constant denominator is made 1, and a constant share is cut down to [0, 1]. */
static Ratio normal_share(Arena *arena, Ratio share) {
    if (!poly_is_constant(share.denominator))
        return share;
    const Poly *one = poly_integer(arena, share.numerator->ring, 1);
    const fmpq *whole = poly_constant_term(arena, share.denominator);
    assert(fmpq_sgn(whole) > 0);
    const Poly *part =
        poly_scale(arena, share.numerator, rational_div(arena, rational_of(arena, 1), whole));
    const fmpq *number = poly_is_constant(part) ? poly_constant_term(arena, part) : NULL;
    if (number && fmpq_sgn(number) < 0)
        part = poly_zero(arena, one->ring);
    if (number && fmpq_cmp_ui(number, 1) > 0)
        part = one;
    return (Ratio){part, one};
}

static void make_branch(Arena *arena, Location *location, Odds odds) {
    const Ratio share = normal_share(arena, odds.share);
    location->kind = LOCATION_PROB;
    location->denominator = share.denominator;
    location->proviso = odds.proviso == &PRED_TRUE ? NULL : odds.proviso;
    location->edges[0].weight = share.numerator;
    location->edges[1].weight = poly_sub(arena, share.denominator, share.numerator);
    /* A real draw may take a value of probability 0, so invariants must then cover both edges. */
    for (size_t e = 0; e < 2; e++) {
        Edge *edge = &location->edges[e];
        const bool telling = odds.law->kind == DIST_UNIFORM_INT && !poly_is_constant(edge->weight);
        edge->guard = telling ? pred_compare(arena, PRED_GT, edge->weight) : &PRED_TRUE;
    }
}

static bool has_uniform_draw(const Graph *graph) {
    for (size_t l = 1; l + 1 < graph->locations.count; l++)
        if (is_uniform(&graph->locations.items[l]))
            return true;
    return false;
}

static bool is_wanted(Arena *arena, const Distribution *law, bool all) {
    return all ? distribution_atoms(arena, law, FEW_VALUES).count == 0
               : law->kind == DIST_UNIFORM && law->constants;
}

static Indices find_tests(Arena *arena, const Graph *graph, bool all) {
    Indices tests = {0};
    if (!has_uniform_draw(graph))
        return tests;
    Finder finder;
    finder_init(&finder, graph);
    for (size_t l = 0; l < graph->locations.count; l++) {
        Odds odds;
        if (find_odds(&finder.arena, &odds, &finder, l) && is_wanted(&finder.arena, odds.law, all))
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

Indices draws_unobserved(Arena *arena, const Graph *graph, Indices tests, Claims claims) {
    if (tests.count == 0 || claims.count == 0)
        return tests;
    Finder finder;
    finder_init(&finder, graph);
    const VarSet *observed = flow_observed(&finder.arena, graph, claims);
    Indices kept = {0};
    for (size_t i = 0; i < tests.count; i++) {
        const size_t l = tests.items[i];
        Odds odds;
        if (find_odds(&finder.arena, &odds, &finder, l) &&
            !varset_has(needed_after(observed, &graph->locations.items[l]), odds.variable))
            LIST_PUSH(arena, &kept, l);
    }
    arena_clear(&finder.arena);
    return kept;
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
        Odds odds;
        ok = l < graph->locations.count && copy->locations.items[l].kind == LOCATION_TEST &&
             find_odds(arena, &odds, &finder, l);
        if (ok)
            make_branch(arena, &copy->locations.items[l], odds);
    }
    arena_clear(&finder.arena);
    if (!ok)
        return NULL;
    flow_analyse(copy);
    return copy;
}
