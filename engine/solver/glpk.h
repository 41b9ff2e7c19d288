/* GLPK's simplex method in floating point, as a source of good bases. */
#ifndef TAILBOUND_SOLVER_GLPK_H
#define TAILBOUND_SOLVER_GLPK_H

#include "engine/solver/standard.h"

/* The scaled matrix of a Standard, for GLPK. The arena owns it. Several may exist, but GLPK holds
 * only the one that was used last, and only one thread may use them. */
typedef struct Glpk Glpk;

Glpk *glpk_load(Arena *arena, const Standard *standard);

/* Minimise costs . z subject to A z = 0, with z >= floors, z = floors or z free, as each column's
 * range says. Both arrays cover the unit columns too. */
typedef struct {
    const double *floors;
    const double *costs;
    bool dual; /* the basis is dual feasible */
} FloatProblem;

typedef enum { GLPK_OPTIMAL, GLPK_INFEASIBLE, GLPK_UNSURE } GlpkVerdict;

/* Starts from `basis`, which has a column for each row, and leaves the last basis there. */
GlpkVerdict glpk_improve(Glpk *glpk, size_t *basis, const FloatProblem *problem);

#endif
