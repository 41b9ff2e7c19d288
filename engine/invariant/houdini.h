/* Finds the largest part of a set of candidate facts that can be proved inductive. */
#ifndef TAILBOUND_INVARIANT_HOUDINI_H
#define TAILBOUND_INVARIANT_HOUDINI_H

#include "engine/proof/induction.h"
#include "engine/solver/system.h"

/* Removes facts from the sites until all the rest are proved, and sets the proofs. Fails where the
 * paths between anchors have too many cases. */
bool houdini_prove(Arena *arena, Invariant *invariant, Csdp *csdp, Error *error);

#endif
