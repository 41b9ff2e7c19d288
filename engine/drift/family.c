#include "engine/drift/family.h"

#include "engine/solver/prover.h"

/* A period is no shorter than this part of a round, so that the powers of z stay short. */
enum { MOST_PERIODS = 16 };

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

/* The variable, scaled or shifted so that its least value at the anchor is 1. Or NULL. */
static const Poly *divisor_for(Arena *arena, const Axes *axes, const Poly *growing) {
    const size_t variable = varset_next(poly_variables(growing), 0);
    const fmpq *least = least_value(arena, axes->regions, variable);
    const fmpq *one = rational_of(arena, 1);
    if (!least || !varset_has(axes->variables, variable))
        return NULL;
    if (fmpq_cmp(least, one) >= 0)
        return growing;
    return fmpq_sgn(least) > 0 ? poly_scale(arena, growing, rational_div(arena, one, least))
                               : poly_minus(arena, growing, rational_sub(arena, least, one));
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
    bool spiked = false;
    bool divided = false;
    for (size_t l = 1; l < graph->locations.count; l++) {
        if (drift_cost_varies(&graph->locations.items[l]) &&
            !find_cap(caps + l, &(Rounds){.invariant = placement->invariant, .shape = shape}, l))
            return NULL;
        if (placement->templated[l] && plan.growing)
            anchors[l].divisor = divisor_for(arena, &plan.templates->axes[l], plan.growing);
        else if (placement->templated[l])
            anchors[l].spiked = spike_for(arena, graph, l);
        divided |= anchors[l].divisor != NULL;
        spiked |= anchors[l].spiked != NULL;
    }
    if (plan.growing && !divided)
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

const Family *family_new(Arena *arena, FamilyPlan plan) {
    Family *family = NEW(arena, Family, 1);
    family->templates = plan.templates;
    family->rounds = find_rounds(arena, plan);
    if (!family->rounds || fmpq_is_zero(family->rounds->cost) ||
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
