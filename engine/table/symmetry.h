/* Finds the shifts that a program commutes with (proof/table/shifts.h). */
#ifndef TAILBOUND_TABLE_SYMMETRY_H
#define TAILBOUND_TABLE_SYMMETRY_H

#include "engine/proof/table/shifts.h"

/* A basis of them from each of the last few outermost loops on. `wary` is as for steps_prepare. */
Shifts symmetry_find(Arena *arena, const Graph *graph, bool wary);

#endif
