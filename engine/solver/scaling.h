/* Powers of two that bring a linear program's numbers near 1. */
#ifndef TAILBOUND_SOLVER_SCALING_H
#define TAILBOUND_SOLVER_SCALING_H

#include "engine/solver/standard.h"

/* Takes each row to be as large as its right side, or as its terms at the columns' typical values,
 * and each variable to be as large as its rows allow. */
void scaling_by_magnitudes(Standard *standard, const Lp *lp);

/* Geometric means, which need no typical values and shrug off a right side that is far too small.
 */
void scaling_by_means(Standard *standard);

#endif
