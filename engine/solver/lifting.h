/* Exact solutions of sparse integer systems, by Dixon's p-adic lifting. */
#ifndef TAILBOUND_SOLVER_LIFTING_H
#define TAILBOUND_SOLVER_LIFTING_H

#include "engine/solver/modular.h"

typedef struct {
    fmpz *numerators;
    fmpz *denominator; /* positive */
} Vector;

/* Solves B x = rhs, or its transpose, for a regular B. The work follows the size of the answer,
 * and is added to *work in multiplications of words. */
Vector lifting_solve(Arena *arena, const ModularFactors *factors, const fmpz *rhs, bool transposed,
                     double *work);

#endif
