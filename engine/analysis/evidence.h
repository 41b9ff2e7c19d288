/* What tail bounds rest on, gathered as far as it is asked for. */
#ifndef TAILBOUND_ANALYSIS_EVIDENCE_H
#define TAILBOUND_ANALYSIS_EVIDENCE_H

#include "engine/analysis/synthesis.h"
#include "engine/tail/estimate.h"

typedef struct {
    Workspace *workspace;
    Synthesis *upper;
    Synthesis *lower;
    Synthesis *exponential_base; /* its first level is the one in the differences */
    size_t lower_order;          /* the lower bounds go up to this */
    const char *gap;             /* why they stop there, if the upper ones go on */
    Knowledge knowledge;
} Evidence;

/* With nothing in it yet. */
Evidence evidence_new(Workspace *workspace);

/* Takes in the upper bound of the next order. False past the problem's order, or if it has none. */
bool evidence_add_upper(Evidence *evidence);

/* Takes in all of them, and returns the highest order that has one. */
size_t evidence_add_uppers(Evidence *evidence);

void evidence_add_lowers(Evidence *evidence);

/* All that the problem's `tails` setting allows. There must be an upper bound. */
void evidence_complete(Evidence *evidence);

Estimator *evidence_estimator(const Evidence *evidence);

/* A bound at a deadline, or a deadline for a probability: one of the two is NULL. */
typedef struct {
    const fmpq *deadline;
    const fmpq *probability;
} Query;

/* The answer of each method; returns the best, and among equals the simplest. */
const Estimate *evidence_answer(Arena *arena, Estimate estimates[TAIL_METHODS],
                                const Estimator *estimator, Query query);

/* Sets the status "none", with the reason why the mean has no bound. */
void evidence_report_none(const Evidence *evidence, json_t *answer);

#endif
