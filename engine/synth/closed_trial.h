/* One try at the next level of a martingale of closed forms: given bases, and their system. */
#ifndef TAILBOUND_SYNTH_CLOSED_TRIAL_H
#define TAILBOUND_SYNTH_CLOSED_TRIAL_H

#include "engine/proof/closed_martingale.h"

/* A level with the proofs of its cases; the checker has yet to see it. */
typedef struct {
    ClosedMartingale martingale; /* this level is its top */
    Proofs proofs;
    const fmpq *value; /* at the given inputs */
    bool tight;        /* each step meets its inequality with equality */
} ClosedLevel;

typedef enum {
    CLOSED_FOUND,
    CLOSED_NONE,
    CLOSED_TOO_LARGE,
    CLOSED_BLOCKED /* a draw cannot be averaged over without a cut after it */
} ClosedStatus;

typedef struct {
    const ClosedMartingale *below; /* of order 0 for the first level */
    const ClosedForms *bases;      /* for each cut; empty where no template stands */
    bool likely_tight;             /* so linear equations are tried first */
    bool optional;                 /* it is unlikely to gain, so it gets few exact pivots */
} ClosedTrial;

/* Sets the level if it is found, and *obstacle to the cut that is needed if it is blocked. The
 * system may equate up to *allowance coefficients, and those that it does are taken off. */
ClosedStatus closed_trial_solve(Arena *arena, ClosedLevel *level, size_t *obstacle,
                                double *allowance, const ClosedTrial *trial);

#endif
