/* The finder of polynomial super- and submartingales. */
#include "engine/analysis/finder.h"
#include "engine/base/clock.h"

/* A brief search is not worth an interim answer, unless it turns out to take this long. */
static const double PATIENCE_SECONDS = 0.1;

/* The attempt at an order, or NULL if it needs more effort. */
static const Attempt *attempt_at(Evidence *evidence, Synthesis *synthesis, size_t order,
                                 Effort effort) {
    const bool slow =
        effort > EFFORT_BRIEF || clock_now() > evidence->workspace->start + PATIENCE_SECONDS;
    if (slow && !synthesis_knows(synthesis, order))
        evidence_publish(evidence);
    const Attempt *attempt = synthesis_try(synthesis, order, effort);
    evidence->declined |= !attempt;
    if (attempt && attempt->argument)
        evidence_add(evidence, attempt->argument);
    return attempt;
}

const Argument *evidence_martingale(Evidence *evidence, size_t order, Effort effort) {
    if (!evidence->upper)
        return NULL;
    while (evidence->upper_order < order) {
        const Attempt *attempt =
            attempt_at(evidence, evidence->upper, evidence->upper_order + 1, effort);
        if (!attempt || !attempt->argument)
            break;
        evidence->upper_order++;
    }
    const size_t reached = FLINT_MIN(order, evidence->upper_order);
    return reached > 0 ? evidence_attempt(evidence, reached)->argument : NULL;
}

const Attempt *evidence_attempt(const Evidence *evidence, size_t order) {
    const Synthesis *upper = evidence->upper;
    if (order <= evidence->upper_order)
        return upper->attempts.items[order - 1];
    const Attempt *next = upper && upper->attempts.count > evidence->upper_order
                              ? upper->attempts.items[evidence->upper_order]
                              : NULL;
    return next && !next->argument ? next : NULL;
}

void evidence_submartingale(Evidence *evidence, Effort effort) {
    while (evidence->lower_order < evidence->upper_order && !evidence->gap) {
        const size_t order = evidence->lower_order + 1;
        if (!evidence->lower)
            evidence->lower = synthesis_lower(evidence->upper);
        if (!synthesis_knows(evidence->lower, order) && !workspace_has_time(evidence->workspace)) {
            evidence->gap = "time ran short";
            return;
        }
        const Attempt *attempt = attempt_at(evidence, evidence->lower, order, effort);
        if (!attempt)
            return;
        evidence->gap = attempt->reason;
        evidence->lower_order += attempt->argument != NULL;
    }
}

/* A supermartingale that meets all its conditions with equality leaves nothing to gain. */
static bool find(Evidence *evidence, const Query *query) {
    evidence_martingale(evidence, query->order, evidence->effort);
    if (query->kind == QUERY_CENTRAL)
        evidence_submartingale(evidence, evidence->effort);
    if (evidence->upper_order < query->order)
        return false;
    const bool both_sides = query->kind != QUERY_CENTRAL || evidence->lower_order >= query->order;
    return both_sides && evidence_attempt(evidence, query->order)->level->tight;
}

const Finder MARTINGALE_FINDER = {.stage = STAGE_GROUNDWORK, .find = find};
