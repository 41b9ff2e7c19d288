/* The least offsets that make exp(alpha h + offset) a supermartingale, in floating point. */
#ifndef TAILBOUND_TAIL_OFFSETS_H
#define TAILBOUND_TAIL_OFFSETS_H

#include "engine/proof/exponential.h"

typedef struct Offsets Offsets;

/* NULL if no step has a cost. */
Offsets *offsets_new(Arena *arena, const Differences *differences);

/* The largest cost of one outcome, which sets the scale of alpha and theta. */
double offsets_cost_scale(const Offsets *offsets);

/* False where a draw's moment generating function is infinite. */
bool offsets_set_alpha(Offsets *offsets, double alpha);

/* The bound on log E[exp(theta T)], or infinity. */
double offsets_solve(Offsets *offsets, double theta);

/* The last finite solution, for the checker. */
Exponential offsets_exponential(Arena *arena, const Offsets *offsets);

#endif
