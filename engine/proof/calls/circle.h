/* The tail of the cost from its generating function G(z) = E[z^T] on a circle |z| = r > 1.
 *
 * There a convolution is one product for each point, so the time grows with the horizon and not
 * with its square. The bounds are tight near the costs that carry G(r), and sound at all. */
#ifndef TAILBOUND_PROOF_CALLS_CIRCLE_H
#define TAILBOUND_PROOF_CALLS_CIRCLE_H

#include "engine/proof/calls/tails.h"

enum { MOST_CIRCLE_SWEEPS = 1024 };

/* Whether the equations only add and multiply generating functions: they have no choice, no law of
 * an exit, and nothing unknown. */
bool circle_applies(const Recurrences *system);

/* How often each block is evaluated at each point. */
const uint32_t *circle_sweeps(Arena *arena, const Recurrences *system, double radius);

/* From `points` values on the circle, a power of 2 that is at least 2. `patience` is as for a
 * Fixpoint. False if G(r) is vast or infinite. */
bool circle_solve(Arena *arena, CallTails *tails, const Recurrences *system, double radius,
                  size_t points, size_t horizon, uint64_t patience);

#endif
