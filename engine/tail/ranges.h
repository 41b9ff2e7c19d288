#ifndef TAILBOUND_TAIL_RANGES_H
#define TAILBOUND_TAIL_RANGES_H

#include "engine/proof/exponential.h"
#include "engine/solver/system.h"

/* The checked differences of a checked first level; NULL if one has no upper limit that can be
 * proved. `csdp` may be NULL. */
const Differences *ranges_find(Arena *arena, const Martingale *martingale, Proofs proofs,
                               Csdp *csdp);

#endif
