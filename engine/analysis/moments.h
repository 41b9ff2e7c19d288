/* The choice of a moment's formula, which certificates share. */
#ifndef TAILBOUND_ANALYSIS_MOMENTS_H
#define TAILBOUND_ANALYSIS_MOMENTS_H

#include "engine/analysis/evidence.h"

/* The bound at all inputs that is shown for an order; NULL for none, and without inputs. */
const Poly *moments_formula(Arena *arena, const Evidence *evidence, size_t order);

#endif
