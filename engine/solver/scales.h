#ifndef TAILBOUND_SOLVER_SCALES_H
#define TAILBOUND_SOLVER_SCALES_H

#include "engine/graph/graph.h"

/* For each slot, the binary logarithm of a typical value, from the program's constants. CSDP is
 * accurate only where the variables are about 1. */
const slong *scales_guess(Arena *arena, const Graph *graph);

#endif
