/* The tail of the cost from its generating function G(z) = E[z^T] on a circle |z| = r > 1.
 *
 * There a convolution is one product for each point, so the time grows with the horizon and not
 * with its square. The bounds are tight near the costs that carry G(r), and sound at all. */
#ifndef TAILBOUND_PROOF_CALLS_CIRCLE_H
#define TAILBOUND_PROOF_CALLS_CIRCLE_H

#include "engine/proof/calls/tails.h"

/* Whether G is a polynomial in which the equations only add and multiply: they have no cycle, no
 * choice, no law of an exit, and nothing unknown. */
bool circle_applies(const Recurrences *system);

/* From `points` values on the circle, a power of 2 that is at least 2. False if G(r) is vast. */
bool circle_solve(Arena *arena, CallTails *tails, const Recurrences *system, double radius,
                  size_t points, size_t horizon);

#endif
