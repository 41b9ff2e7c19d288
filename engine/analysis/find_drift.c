/* The finder of a drift function. The search itself is in engine/drift. */
#include "engine/analysis/finder.h"
#include "engine/analysis/tell_drift.h"
#include "engine/drift/search.h"

#include <math.h>

enum { MOST_LOCATIONS = 200, CURVE_AIMS = 12 };

/* The work of one search, in equations of linear programs. */
static const double BUDGET = 15000;

/* A tail of 1e-3; a round that takes 1% off V; and a V that has to fall by a factor of 3000. */
static const double DECISIVE_DEPTH = 6.9;
static const double DECISIVE_RATE = 0.01;
static const double DECISIVE_FALL = 8;

static const double CLEAR_GAIN = 0.002;

typedef struct {
    const Sample *sample;
    const Argument *argument; /* NULL if the checker refused it */
} Offer;

/* What is kept from one question to the next. */
typedef struct {
    Outlook outlook;
    DriftSearch *search; /* NULL until it is needed */
    LIST(Offer) offers;
} Kept;

static Kept *kept_of(Workspace *workspace) {
    void **slot = workspace_state(
        workspace, string_format(&workspace->arena, "drift %d", (int)workspace->problem->solver));
    if (!*slot) {
        Kept *kept = NEW(workspace_kept(workspace), Kept, 1);
        kept->outlook = outlook_of(workspace->invariant.graph);
        *slot = kept;
    }
    return *slot;
}

/* NULL if there is no sample, or the checker refuses it. */
static const Argument *offer(Evidence *evidence, Kept *kept, const Sample *sample) {
    if (!sample)
        return NULL;
    for (size_t i = 0; i < kept->offers.count; i++) {
        const Offer *old = &kept->offers.items[i];
        if (old->sample == sample && old->argument)
            evidence_add(evidence, old->argument);
        if (old->sample == sample)
            return old->argument;
    }
    Arena *arena = workspace_kept(evidence->workspace);
    const Argument *argument =
        evidence_offer(arena, evidence, (Proposal){ARGUMENT_DRIFT, sample->witness, {0}});
    LIST_PUSH(arena, &kept->offers, (Offer){sample, argument});
    return argument;
}

/* Offers the best of a search's samples for another aim than its own. */
static void offer_for(Evidence *evidence, Kept *kept, Samples samples, DriftAim aim) {
    const Sample *best = NULL;
    for (size_t i = 0; i < samples.count; i++)
        if (samples.items[i]->witness &&
            sample_score(samples.items[i], aim) < sample_score(best, aim))
            best = samples.items[i];
    offer(evidence, kept, best);
}

static DriftAim aim_at(const fmpq *deadline) {
    return (DriftAim){.deadline = fmin(1e300, rational_to_double(deadline, ROUND_UP))};
}

static DriftAim aim_of(const Query *query) {
    if (query->kind == QUERY_TAIL || query->kind == QUERY_CURVE)
        return aim_at(query->deadline);
    return (DriftAim){.depth =
                          query->kind == QUERY_DEADLINE ? -rational_log(query->probability) : 1};
}

/* Whether moments have little hope against it: V shrinks briskly or a long way, at constant costs,
 * and the query lies far out, where their tails fall only as a power. */
static bool is_decisive(const Kept *kept, const Sample *best, DriftAim aim) {
    const Rounds *rounds = best->curve->stencil->family->rounds;
    const double depth = aim.deadline > 0 ? -sinh(sample_score(best, aim)) : aim.depth;
    const bool brisk = best->theta * rational_to_double(rounds->cost, ROUND_UP) >= DECISIVE_RATE;
    return kept->outlook.contracts && rounds->costs.unit && depth >= DECISIVE_DEPTH &&
           (brisk || best->log_start >= DECISIVE_FALL);
}

static bool find_tails(Evidence *evidence, Kept *kept, RateSearch rates, const Query *query) {
    const Sample *best = drift_search_pinned(kept->search, &rates);
    offer(evidence, kept, best);
    for (size_t i = 1; query->kind == QUERY_CURVE && i < CURVE_AIMS; i++)
        offer_for(evidence, kept, rates.seen,
                  aim_at(query->points + i * query->point_count / CURVE_AIMS));
    return best && is_decisive(kept, best, rates.aim);
}

/* A formula's argument is the one to show, unless one for the given inputs is clearly better. The
 * k-th moment of an exponential tail is decided at a depth of about k. */
static void find_moments(Evidence *evidence, Kept *kept, RateSearch rates, const Query *query) {
    const Argument *general = NULL;
    if (program_has_inputs(evidence->workspace->invariant.graph->program)) {
        RateSearch own = rates;
        general = offer(evidence, kept, drift_search_formula(kept->search, &own));
    }
    const Sample *best =
        evidence->effort == EFFORT_FULL ? drift_search_pinned(kept->search, &rates) : NULL;
    const Bound *mean =
        general ? bound_moment(rates.arena, (Arguments){&general, 1, 1}, 1, BOUND_UPPER) : NULL;
    if (!best || (mean && fmpq_sgn(bound_value(mean)) > 0 &&
                  rational_log(bound_value(mean)) <= sample_score(best, rates.aim) + CLEAR_GAIN))
        return;
    offer(evidence, kept, best);
    for (size_t depth = query->order; depth > 1; depth /= 2)
        offer_for(evidence, kept, rates.seen, (DriftAim){.depth = (double)depth});
}

/* The moments of a walk that only adds are polynomials, which drift cannot better. */
static bool find(Evidence *evidence, const Query *query) {
    Workspace *workspace = evidence->workspace;
    const Graph *graph = workspace->invariant.graph;
    if (!workspace->facts || graph->routines.count > 0 || graph->locations.count > MOST_LOCATIONS)
        return false;
    Kept *kept = kept_of(workspace);
    const bool moments = query_is_about_moments(query);
    if (!kept->outlook.contracts && (moments || !kept->outlook.confined))
        return false;
    workspace_progress(workspace, "drift");
    if (!kept->search)
        kept->search = drift_search_new(workspace_kept(workspace),
                                        argument_checked(workspace->facts, ARGUMENT_INVARIANT),
                                        &kept->outlook, workspace->problem->solver);

    /* Many of the programs that CSDP gets here are barely infeasible. Its troubles with those are
     * kept from the other methods, and from the user. */
    Csdp csdp = workspace->csdp;
    csdp.fine = true;
    const RateSearch rates = {.arena = &workspace->arena,
                              .aim = aim_of(query),
                              .rough = query->rough,
                              .csdp = workspace_csdp(workspace) ? &csdp : NULL,
                              .budget = BUDGET};
    if (!moments)
        return find_tails(evidence, kept, rates, query);
    find_moments(evidence, kept, rates, query);
    return false;
}

const Finder DRIFT_FINDER = {.stage = STAGE_FURTHER, .find = find, .explain = tell_drift};
