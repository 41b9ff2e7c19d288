#include "engine/analysis/evidence.h"

#include "engine/analysis/report.h"
#include "engine/tail/ranges.h"

Evidence evidence_new(Workspace *workspace) {
    Synthesis *upper = synthesis_upper(workspace);
    return (Evidence){.workspace = workspace,
                      .upper = upper,
                      .lower = synthesis_lower(upper),
                      .knowledge = {moments_new(&workspace->arena), NULL}};
}

bool evidence_add_upper(Evidence *evidence) {
    const size_t order = evidence->knowledge.moments.order + 1;
    const fmpq *bound = order <= evidence->workspace->problem->order
                            ? synthesis_reach(evidence->upper, order)->bound
                            : NULL;
    if (bound)
        moments_add_upper(&evidence->knowledge.moments, order, bound);
    return bound != NULL;
}

size_t evidence_add_uppers(Evidence *evidence) {
    for (bool more = true; more;)
        more = evidence_add_upper(evidence);
    return evidence->knowledge.moments.order;
}

void evidence_add_lowers(Evidence *evidence) {
    Moments *moments = &evidence->knowledge.moments;
    while (evidence->lower_order < moments->order && !evidence->gap) {
        const size_t order = evidence->lower_order + 1;
        if (!synthesis_knows(evidence->lower, order) && !workspace_has_time(evidence->workspace)) {
            evidence->gap = "time ran short";
            return;
        }
        const Attempt *attempt = synthesis_reach(evidence->lower, order);
        evidence->gap = attempt->reason;
        if (attempt->bound)
            moments_add_lower(moments, ++evidence->lower_order, attempt->bound);
    }
}

/* False if that first level gives no exponential bound. */
static bool add_differences(Evidence *evidence, Synthesis *synthesis) {
    Workspace *workspace = evidence->workspace;
    if (!synthesis_reach(synthesis, 1)->bound)
        return false;
    const Level *first = synthesis_level(synthesis, 1);
    const Differences *differences =
        ranges_find(&workspace->arena, &first->martingale, synthesis_proofs(synthesis, 1),
                    first->by_csdp ? workspace_csdp(workspace) : NULL);
    if (!differences || !chernoff_new(&workspace->arena, differences))
        return false;
    evidence->knowledge.differences = differences;
    evidence->exponential_base = synthesis;
    return true;
}

/* A step that branches at no cost, as into an inner loop, leaves no slack for an exponential
 * supermartingale. In the unfolded layout the offset of that loop's body provides it. */
void evidence_complete(Evidence *evidence) {
    Workspace *workspace = evidence->workspace;
    if (workspace->problem->tails == TAILS_MARKOV)
        return;
    if (evidence->knowledge.moments.order > 1)
        evidence_add_lowers(evidence);
    workspace->host->progress(workspace->host->context, "tail bounds");
    if (!add_differences(evidence, evidence->upper))
        add_differences(evidence, synthesis_unfolded(workspace));
}

Estimator *evidence_estimator(const Evidence *evidence) {
    Arena *arena = &evidence->workspace->arena;
    return estimator_new(arena, evidence->knowledge,
                         graph_cost_unit(arena, evidence->workspace->invariant.graph));
}

static const fmpq *value_of(const Estimate *estimate, Query query) {
    return query.deadline ? estimate->bound : estimate->deadline;
}

const Estimate *evidence_answer(Arena *arena, Estimate estimates[TAIL_METHODS],
                                const Estimator *estimator, Query query) {
    const Estimate *best = estimates;
    for (TailMethod method = TAIL_MARKOV; method <= TAIL_EXPONENTIAL; method++) {
        Estimate *estimate = &estimates[method];
        *estimate =
            query.deadline
                ? estimate_tail(arena, estimator, method, query.deadline, EFFORT_FULL)
                : estimate_deadline(arena, estimator, method, query.probability, EFFORT_FULL);
        if (estimate->bound && fmpq_cmp(value_of(estimate, query), value_of(best, query)) < 0)
            best = estimate;
    }
    return best;
}

void evidence_report_none(const Evidence *evidence, json_t *answer) {
    report_string(answer, "status", "none");
    report_string(answer, "reason", synthesis_reach(evidence->upper, 1)->reason);
}
