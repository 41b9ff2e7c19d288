/* The best tail bound that intervals for the moments allow.
 *
 * The most mass that a distribution with such moments can put on [d, infinity) is a linear program
 * with a column for each t >= 0. Its dual is a polynomial above the indicator of that set. The
 * simplex method runs in MPFR, since at order 20 the powers of t are too close for doubles. */
#ifndef TAILBOUND_TAIL_MAJORANT_H
#define TAILBOUND_TAIL_MAJORANT_H

#include "engine/proof/moments.h"

/* It keeps its basis from one deadline to the next. */
typedef struct MajorantSearch MajorantSearch;

/* NULL where Markov's inequality is already the best. */
MajorantSearch *majorant_search_new(Arena *arena, const Moments *moments);

/* A polynomial that majorant_bound accepts, within about `tolerance` of the best, relatively. */
bool majorant_find(Arena *arena, Majorant *majorant, MajorantSearch *search, const fmpq *deadline,
                   double tolerance);

#endif
