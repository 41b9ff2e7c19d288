/* ARGUMENT_CLOSED: one level of a supermartingale of closed forms. Above the first, it stands on
 * the last of its uses, and has its templates at the same cuts. */
#ifndef TAILBOUND_CHECKER_CLOSED_H
#define TAILBOUND_CHECKER_CLOSED_H

#include "engine/checker/checker.h"
#include "engine/proof/closed_martingale.h"

enum { MAX_CLOSED_CASES = 4096 };

typedef struct {
    const ClosedForm *const *eta; /* for each cut, in the program's ring; NULL for no template */
    Proofs proofs;                /* one for each case of each inequality */
} ClosedWitness;

typedef struct {
    ClosedMartingale martingale; /* this level is its top */
    Inequalities inequalities;
    const ClosedForm *formula; /* eta at the start, in the inputs */
    const fmpq *value;         /* at least the formula at the given inputs */
} CheckedClosed;

#endif
