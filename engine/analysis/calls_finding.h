/* What the parts of the finder of tables for procedures share. find_calls.c lists the states and
 * finds the moments; find_calls_chernoff.c and find_calls_unrolled.c find the tails. */
#ifndef TAILBOUND_ANALYSIS_CALLS_FINDING_H
#define TAILBOUND_ANALYSIS_CALLS_FINDING_H

#include "engine/analysis/finder.h"
#include "engine/calls/exponent.h"
#include "engine/checker/calls.h"
#include "engine/proof/calls/sides.h"

/* Only Chernoff's bound tells probabilities far below this apart. */
#define CALLS_RESOLVED (1e15 * TINY)

/* What later questions about the program start from. */
typedef struct {
    const Argument *states; /* the largest table so far; or NULL */
    size_t size;            /* the last that was tried */
    const char *refusal;    /* why no larger one is tried; or NULL */
    const Argument *moments;
    const Argument *unrolled; /* the last tail; its table may be an earlier one */
    Arguments circles;
    double curve_horizon; /* of the last curve that they were aimed at, in units; or 0 */
} KeptCalls;

typedef struct {
    Evidence *evidence;
    const Query *query;
    Workspace *workspace;
    Arena *arena; /* the workspace's own */
    KeptCalls *kept;
    double unroll;
    const Argument *scale; /* the states, with the equations in the unit of the unrolled tails */
} CallsFinding;

static inline const CheckedCalls *checked_calls(const Argument *argument) {
    return argument_checked(argument, ARGUMENT_CALLS);
}

static inline const CallStates *calls_table(const CallsFinding *finding) {
    return checked_calls(finding->kept->states)->table;
}

/* Hands the checker a witness for the states of `base`, and returns the argument or NULL. It is not
 * added to the evidence. A patience of 0 is replaced by what the budget allows. */
const Argument *calls_offer(Arena *arena, const CallsFinding *finding, CallsWitness witness,
                            const Argument *base);

/* Lists more states than before, if there are more and the budget has room for them. */
bool calls_enlarge(CallsFinding *finding);

/* Tells the user why some runs leave the table. */
void calls_note_open(const CallsFinding *finding);

/* Whether these arguments put the two ends of the answer within that share of each other, or
 * within a hundredth where the query is rough or about a curve. */
bool calls_are_tight(const Query *query, Arguments arguments, double tolerance);

/* For a closed table: the best exponent at a deadline, or with NULL for that probability. */
Exponent calls_exponent(const CallsFinding *finding, const fmpq *deadline, double log_probability);

/* Each adds what it finds. The first is true if its bound is of use, the second if it is tight, and
 * the third if it got as far as the query asks. */
bool calls_find_chernoff(const CallsFinding *finding);
bool calls_find_on_circle(const CallsFinding *finding);
bool calls_find_unrolled(CallsFinding *finding);

/* Where the deadline is out of reach, the tail at an earlier one still bounds it. */
void calls_unroll_in_part(CallsFinding *finding);

#endif
