/* Solves the recurrences for the moments of the cost, and for its exponential moment. */
#ifndef TAILBOUND_PROOF_CALLS_MOMENTS_H
#define TAILBOUND_PROOF_CALLS_MOMENTS_H

#include "engine/proof/calls/fixpoint.h"

/* Bounds on E[T^k] that hold under every scheduler, with T counted in units, at index k from 1 to
 * `order`. An entry is NULL where no finite bound is found. `patience` is as for a Fixpoint. */
const fmpq **call_moments_solve(Arena *arena, const Recurrences *system, size_t order,
                                Direction direction, uint64_t patience);

/* An upper bound on E[base^T], likewise, for a finite base of at least 1. It may be infinite. */
double call_growth_solve(const Recurrences *system, double base, uint64_t patience);

#endif
