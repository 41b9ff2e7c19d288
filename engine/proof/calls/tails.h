/* Solves the recurrences in power series, for the tail of the cost up to a horizon. */
#ifndef TAILBOUND_PROOF_CALLS_TAILS_H
#define TAILBOUND_PROOF_CALLS_TAILS_H

#include "engine/proof/calls/windows.h"

/* No series of one side take more doubles than this. */
#define MOST_CALL_CELLS 0x1p29

/* For each Direction, and each d below the horizon, a bound on the greatest Pr(T > d units) of any
 * scheduler. They do not rise with d. */
typedef struct {
    size_t horizon;
    const double *above[2];
} CallTails;

/* `systems` has the equations with costs rounded up and with costs rounded down, by Direction.
 * `patience` is as for a Fixpoint. False if the series would be too large. */
bool call_tails_solve(Arena *arena, CallTails *tails, const Recurrences *const systems[2],
                      size_t horizon, uint64_t patience);

#endif
