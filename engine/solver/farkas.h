/* Linear combinations of a region's constraints. A monomial counts as a variable of its own. */
#ifndef TAILBOUND_SOLVER_FARKAS_H
#define TAILBOUND_SOLVER_FARKAS_H

#include "engine/proof/identity.h"

/* Whether a combination shows the region empty. */
bool farkas_refute(Arena *arena, Proof *proof, const Region *region);

/* The constraints that are left once those that follow from others are dropped. */
Indices farkas_essential(Arena *arena, const Region *region);

/* Some of these constraints, as few as can be, with a positive combination that is 1; or none. */
Indices farkas_bounding(Arena *arena, const Region *region, Indices among);

#endif
