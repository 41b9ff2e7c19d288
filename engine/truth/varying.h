/* The steps of a simulation whose numbers depend on the state: requirements, the arguments of
 * draws, and floors. */
#ifndef TAILBOUND_TRUTH_VARYING_H
#define TAILBOUND_TRUTH_VARYING_H

#include "engine/truth/formula.h"
#include "engine/truth/random.h"

typedef struct Varying Varying;

/* NULL if the location has no requirement, and is no floor and no such draw. */
const Varying *varying_compile(Arena *arena, const Lattice *lattice, const Location *location);

/* Whether the values meet the requirements, or miss them by no more than rounding explains. */
bool varying_is_valid(const Varying *varying, const double *values);

/* The scaled result of the floor or the draw. It is not finite where doubles cannot hold it. */
double varying_value(const Varying *varying, const double *values, Random *random, bool *doubt);

#endif
