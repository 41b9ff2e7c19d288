/* Programs in the formats of other solvers. */
#ifndef TAILBOUND_SOLVER_EXPORT_H
#define TAILBOUND_SOLVER_EXPORT_H

#include "engine/solver/sdp.h"

/* The CPLEX LP format, with the first objective. NULL if a number is beyond the doubles. */
const char *export_lp(Arena *arena, const Lp *lp);

/* SDPA's sparse format, for CSDP, which maximises. The blocks are the Gram matrices, and last a
 * number that is held at 1. With `true_value` the optimum is the negative of the system's; without,
 * the objective is scaled for accuracy. */
const char *export_sdpa(Arena *arena, const Sdp *sdp, bool true_value);

#endif
