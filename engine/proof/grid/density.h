/* The probabilities of intervals under the standard continuous laws of draw.h, from MPFR. */
#ifndef TAILBOUND_PROOF_GRID_DENSITY_H
#define TAILBOUND_PROOF_GRID_DENSITY_H

#include "engine/algebra/roundings.h"
#include "engine/lang/program.h"

/* The law of a positive multiple of Z. */
typedef struct Density Density;

/* What the law says about one point. */
typedef struct Cut Cut;

Density *density_new(Arena *arena, const Distribution *standard, const fmpq *positive);

/* Roughly where the tails hold 2^-depth; or the ends of the support. */
void density_reach(double *low, double *high, const Density *density, size_t depth);

/* The point may be infinite. */
const Cut *density_cut(Arena *arena, Density *density, double point);

enum { DENSITY_ROUNDINGS = 2 };

/* The probability between two cuts, the lesser first, within DENSITY_ROUNDINGS. FAINT stands for
 * any probability up to that. Between finite cuts, `position` is set to the mean of the draw there,
 * on a scale from -1 to 1, to within 2^-52; it may be NULL. False if the cuts are too close for
 * that. */
bool density_between(double *mass, double *position, Density *density, const Cut *low,
                     const Cut *high);

/* At least the mean distance from 1 of the density between two finite cuts, when that is scaled to
 * have the mean 1; or 1 if that is less. */
double density_unevenness(Density *density, const Cut *low, const Cut *high);

#endif
