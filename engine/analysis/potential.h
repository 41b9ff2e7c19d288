/* The first-moment supermartingale, for the greedy scheduler. */
#ifndef TAILBOUND_ANALYSIS_POTENTIAL_H
#define TAILBOUND_ANALYSIS_POTENTIAL_H

#include "engine/analysis/analysis.h"

/* Its value at each location of *graph, the program's plain graph; NULL where that is no single
 * polynomial. The result is NULL, with the error set, if the mean has no bound. */
const Poly *const *analysis_potential(Arena *arena, const Host *host, const Problem *problem,
                                      const Graph **graph, Error *error);

#endif
