/* Candidate facts that closed polyhedra cannot express, taken from the program's own conditions. */
#ifndef TAILBOUND_INVARIANT_GUARDS_H
#define TAILBOUND_INVARIANT_GUARDS_H

#include "engine/proof/induction.h"
#include "engine/solver/system.h"

/* For each location, the strict, curved or disjunctive guards and claims that every path to it has
 * passed, with no assignment to their variables since. Without `loops`, none crosses a loop head.
 */
const Preds *guards_carry(Arena *arena, const Graph *graph, Claims granted, bool loops);

/* For each loop whose guard keeps it within a curved set, a larger set of the same form that the
 * proved facts show it cannot leave. */
Claims guards_enlarge(Arena *arena, const Invariant *invariant, Csdp *csdp);

#endif
