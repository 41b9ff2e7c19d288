/* Bounds on the least solution of x = F(x), where F is monotone and x is at least 0. */
#ifndef TAILBOUND_PROOF_CALLS_FIXPOINT_H
#define TAILBOUND_PROOF_CALLS_FIXPOINT_H

#include "engine/proof/calls/recurrences.h"
#include "engine/proof/calls/sides.h"

typedef struct {
    uint32_t unknown;
    double *value;  /* where `image` reads it */
    double ceiling; /* an upper bound that is known; or for a lower bound, one not to pass */
} FixpointCell;

/* A bound on one component of F at the present values, rounded outward. */
typedef double FixpointImage(const void *context, uint32_t unknown);

typedef struct {
    const Recurrences *system;
    Direction direction;
    FixpointImage *image;
    const void *context;
    uint64_t patience; /* how many more terms may be read in cycles that converge slowly */
} Fixpoint;

/* Sets the cells, which depend on each other only if they are `cyclic`. Without enough patience, an
 * upper bound is its ceiling, and a lower bound is as far as the iteration got. */
void fixpoint_solve(Fixpoint *fixpoint, const FixpointCell *cells, size_t count, bool cyclic);

/* Adds the value of an equation's next term to its value so far. This takes the greatest option for
 * an upper bound and the least for a lower one, so the result holds under every scheduler. */
static inline double join_for_all(Join join, Direction direction, bool first, double so_far,
                                  double value) {
    if (first || join == JOIN_SUM)
        return first ? value : so_far + value;
    if (join == JOIN_EITHER && direction == BOUND_LOWER)
        return so_far;
    const bool greatest = direction == BOUND_UPPER && join != JOIN_EITHER;
    return (value > so_far) == greatest ? value : so_far;
}

#endif
