/* What V may be divided by. A count that grows by a factor, as the number of those who know a
 * rumour does, makes no polynomial shrink by one; but its reciprocal shrinks. */
#ifndef TAILBOUND_DRIFT_DIVISORS_H
#define TAILBOUND_DRIFT_DIVISORS_H

#include "engine/proof/induction.h"

/* Linear polynomials that are at least 1 at a loop's head, and that the loop may have to raise. */
Polys divisors_guess(Arena *arena, const Invariant *invariant);

#endif
