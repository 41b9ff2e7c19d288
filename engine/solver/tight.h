/* A short cut for a martingale that meets its conditions with equality, as the true moment does
 * wherever that is a polynomial. It takes linear equations, which cost far less than the LP. */
#ifndef TAILBOUND_SOLVER_TIGHT_H
#define TAILBOUND_SOLVER_TIGHT_H

#include "engine/solver/system.h"

/* Makes each goal 0, but for the floors, which are then proved one by one. Any other status than
 * LP_SOLVED says nothing of the system. */
Solution tight_solve(Arena *arena, const System *system);

#endif
