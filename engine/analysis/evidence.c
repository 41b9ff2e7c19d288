#include "engine/analysis/evidence.h"

#include "engine/analysis/report.h"
#include "engine/tail/ranges.h"

Evidence evidence_new(Study *study) {
    Ladder *upper = ladder_upper(study);
    return (Evidence){.study = study,
                      .upper = upper,
                      .lower = ladder_lower(upper),
                      .knowledge = {moments_new(&study->arena), NULL}};
}

bool evidence_add_upper(Evidence *evidence) {
    const size_t order = evidence->knowledge.moments.order + 1;
    const fmpq *bound = order <= evidence->study->problem->order
                            ? ladder_reach(evidence->upper, order)->bound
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
        if (!ladder_knows(evidence->lower, order) && !study_has_time(evidence->study)) {
            evidence->gap = "time ran short";
            return;
        }
        const Attempt *attempt = ladder_reach(evidence->lower, order);
        evidence->gap = attempt->reason;
        if (attempt->bound)
            moments_add_lower(moments, ++evidence->lower_order, attempt->bound);
    }
}

/* False if that first level gives no exponential bound. */
static bool add_differences(Evidence *evidence, Ladder *ladder) {
    Study *study = evidence->study;
    if (!ladder_reach(ladder, 1)->bound)
        return false;
    const Rung *first = ladder_rung(ladder, 1);
    const Differences *differences =
        ranges_find(&study->arena, &first->tower, ladder_proofs(ladder, 1),
                    first->by_csdp ? study_csdp(study) : NULL);
    if (!differences || !chernoff_new(&study->arena, differences))
        return false;
    evidence->knowledge.differences = differences;
    evidence->tilted = ladder;
    return true;
}

/* A step that branches at no cost, as into an inner loop, leaves no slack for an exponential
 * supermartingale. In the unfolded style the offset of that loop's body provides it. */
void evidence_complete(Evidence *evidence) {
    Study *study = evidence->study;
    if (study->problem->tails == TAILS_MARKOV)
        return;
    if (evidence->knowledge.moments.order > 1)
        evidence_add_lowers(evidence);
    study->host->progress(study->host->context, "tail bounds");
    if (!add_differences(evidence, evidence->upper))
        add_differences(evidence, ladder_unfolded(study));
}

Estimator *evidence_estimator(const Evidence *evidence) {
    Arena *arena = &evidence->study->arena;
    return estimator_new(arena, evidence->knowledge,
                         graph_cost_unit(arena, evidence->study->invariant.graph));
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
    report_string(answer, "reason", ladder_reach(evidence->upper, 1)->reason);
}
