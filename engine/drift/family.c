#include "engine/drift/family.h"

#include "engine/solver/prover.h"

#include <math.h>

/* A period is no shorter than this part of a round, so that the powers of z stay short. */
enum { MOST_PERIODS = 16 };

/* The search holds rates as doubles, so a round's cost must lie within exp(+-this). */
static const double COST_REACH = 230;

const fmpq *least_value(Arena *arena, Regions regions, size_t variable) {
    const fmpq *least = NULL;
    for (size_t i = 0; i < regions.count; i++) {
        const fmpq *limit = region_limit(arena, regions.items[i], variable, false);
        if (!limit)
            return NULL;
        if (!least || fmpq_cmp(limit, least) < 0)
            least = limit;
    }
    return least;
}

static bool is_at_least_one(const TemplateAxes *axes, const Poly *p) {
    Arena scratch = {0};
    bool holds = true;
    for (size_t i = 0; holds && i < axes->regions.count; i++) {
        Domain *domain = domain_new(&scratch, axes->regions.items[i]);
        const Poly *negated = region_reduce(&scratch, domain->region, poly_neg(&scratch, p));
        Proof proof;
        const fmpq *most = prover_maximum(&scratch, &proof, domain, negated, NULL);
        holds = domain->refutation.refutes || (most && fmpq_cmp_si(most, -1) <= 0);
    }
    arena_clear(&scratch);
    return holds;
}

/* What the divisor will be at the next loop head, as each location foresees it: after a draw of
 * `new` in `k := min(n, k + new)`, that is k + new. A test foresees its branch with the most
 * variables that change. */
static const Poly *const *foreseen_divisors(Arena *arena, const Graph *graph, const Poly *divisor) {
    const Poly **foreseen = NEW(arena, const Poly *, graph->locations.count);
    const VarSet constants = drift_constant_inputs(graph);
    for (size_t l = graph->locations.count; l-- > 0;) {
        const Location *location = &graph->locations.items[l];
        foreseen[l] = divisor;
        for (size_t e = 0, most = 0; !location->loop_head && e < location->edge_count; e++) {
            const Edge *edge = &location->edges[e];
            const Poly *next = path_pull_back(arena, path_extend(arena, NULL, location, edge),
                                              edge->target > l ? foreseen[edge->target] : divisor);
            const size_t count = next && poly_degree(next) == 1
                                     ? varset_count(varset_minus(poly_variables(next), constants))
                                     : 0;
            if (count > most)
                foreseen[l] = next;
            most = FLINT_MAX(most, count);
        }
    }
    return foreseen;
}

static const Poly *divisor_for(const Templates *templates, size_t l, const Poly *foreseen) {
    const Location *location = &templates->obligations->placement.graph->locations.items[l];
    const bool fits = varset_within(poly_variables(foreseen), location->live) &&
                      is_at_least_one(&templates->axes[l], foreseen);
    return fits ? foreseen : NULL;
}

/* A count that was just drawn and that this location tests, as in `if heads > 0`. Or NULL. */
static const Poly *spike_for(Arena *arena, const Graph *graph, size_t l) {
    const Location *test = &graph->locations.items[l];
    if (test->kind != LOCATION_TEST || test->loop_head)
        return NULL;
    const VarSet tested = varset_common(pred_variables(test->edges[0].guard), test->integers);
    while (--l > 0 && graph->locations.items[l].edge_count == 1) {
        const Location *location = &graph->locations.items[l];
        if (location->kind != LOCATION_SAMPLE || !varset_has(tested, location->statement->variable))
            continue;
        const DistributionKind kind = location->statement->distribution.kind;
        if (kind == DIST_BINOMIAL || kind == DIST_POISSON || kind == DIST_UNIFORM_INT)
            return poly_variable(arena, graph->program->ring, location->statement->variable);
    }
    return NULL;
}

/* Sets a cap for the cost of leaving a location. False if the invariant shows none. */
static bool find_cap(fmpq *cap, const Rounds *rounds, size_t l) {
    Arena scratch = {0};
    const Poly *cost = rounds->invariant->graph->locations.items[l].edges[0].cost;
    const Regions regions = invariant_regions(&scratch, rounds->invariant, l, USE_ALL);
    Regions pinned = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < regions.count; i++)
        ok = drift_pin(&scratch, &pinned, rounds, l, regions.items[i]);
    for (size_t i = 0; ok && i < pinned.count; i++) {
        Domain *domain = domain_new(&scratch, pinned.items[i]);
        Proof proof;
        const fmpq *most = prover_maximum(&scratch, &proof, domain,
                                          region_reduce(&scratch, domain->region, cost), NULL);
        ok = most != NULL;
        if (most && fmpq_cmp(most, cap) > 0)
            fmpq_set(cap, most);
    }
    if (fmpq_is_zero(cap))
        fmpq_one(cap);
    arena_clear(&scratch);
    return ok;
}

/* Where spikes do not fit the program, it does without. */
static const Rounds *find_rounds(Arena *arena, FamilyPlan plan) {
    const Placement *placement = &plan.templates->obligations->placement;
    const Graph *graph = placement->graph;
    DriftAnchor *anchors = NEW(arena, DriftAnchor, graph->locations.count);
    fmpq *caps = rationals_new(arena, graph->locations.count);
    const DriftShape shape = {.templated = placement->templated,
                              .split = placement->split,
                              .anchors = anchors,
                              .caps = caps,
                              .pinned = plan.pinned,
                              .by_arrival = plan.by_arrival};
    const Poly *const *foreseen =
        plan.divisor ? foreseen_divisors(arena, graph, plan.divisor) : NULL;
    bool spiked = false;
    bool divided = false;
    for (size_t l = 1; l < graph->locations.count; l++) {
        if (drift_cost_varies(&graph->locations.items[l]) &&
            !find_cap(caps + l, &(Rounds){.invariant = placement->invariant, .shape = shape}, l))
            return NULL;
        if (placement->templated[l] && foreseen)
            anchors[l].divisor = divisor_for(plan.templates, l, foreseen[l]);
        else if (placement->templated[l])
            anchors[l].spiked = spike_for(arena, graph, l);
        divided |= anchors[l].divisor != NULL;
        spiked |= anchors[l].spiked != NULL;
    }
    if (plan.divisor && !divided)
        return NULL;
    Error ignored;
    const Rounds *rounds = drift_rounds(arena, placement->invariant, shape, &ignored);
    if (rounds || !spiked)
        return rounds;
    for (size_t l = 1; l < graph->locations.count; l++)
        anchors[l].spiked = NULL;
    return drift_rounds(arena, placement->invariant, shape, &ignored);
}

static const fmpq *find_period(Arena *arena, const Rounds *rounds) {
    fmpq *common = rationals_new(arena, 1);
    for (size_t r = 0; r < rounds->rounds.count; r++) {
        const Round *round = &rounds->rounds.items[r];
        for (size_t w = 0; round->origin > 0 && w < round->ways.count; w++)
            if (rounds->shape.templated[round->ways.items[w].end])
                fmpq_gcd(common, common, round->ways.items[w].cost);
    }
    const fmpq *longest = rational_mul(arena, common, rational_of(arena, MOST_PERIODS));
    return fmpq_cmp(longest, rounds->cost) >= 0 ? common : rounds->cost;
}

const DriftFamily *family_new(Arena *arena, FamilyPlan plan) {
    DriftFamily *family = NEW(arena, DriftFamily, 1);
    family->templates = plan.templates;
    family->rounds = find_rounds(arena, plan);
    if (!family->rounds || fmpq_is_zero(family->rounds->cost) ||
        fabs(rational_log(family->rounds->cost)) > COST_REACH ||
        !drift_duties(arena, &family->duties, family->rounds))
        return NULL;
    family->period = find_period(arena, family->rounds);
    family->domains = NEW(arena, Domain *, family->duties.count);
    for (size_t i = 0; i < family->duties.count; i++) {
        const Region *region = family->duties.items[i].region;
        const bool same = i > 0 && region == family->duties.items[i - 1].region;
        family->domains[i] = same ? family->domains[i - 1] : domain_new(arena, region);
        for (size_t c = 0; c < region->constraints.count; c++)
            family->curved |= poly_degree(region->constraints.items[c].poly) > 1;
    }
    return family;
}
