/* Sparse square integer matrices, factorised modulo a prime of one word. */
#ifndef TAILBOUND_SOLVER_MODULAR_H
#define TAILBOUND_SOLVER_MODULAR_H

#include "engine/algebra/rational.h"

#include <flint/nmod.h>

typedef struct {
    size_t count;
    const size_t *rows;
    const fmpz *values;
} SparseColumn;

typedef struct {
    size_t index;
    ulong value;
} Residue;

typedef LIST(Residue) Residues;

/* One step of Gaussian elimination. */
typedef struct {
    size_t row;
    size_t column;
    ulong inverse;        /* of the pivot */
    Residues rest;        /* of the pivot's row, by column */
    Residues multipliers; /* of the pivot's row, by the row that it was subtracted from */
} Pivot;

typedef struct {
    nmod_t prime;
    size_t size;
    const SparseColumn *columns;
    LIST(Pivot) pivots; /* fewer than `size` if the matrix is singular */
} ModularFactors;

ModularFactors modular_factorise(Arena *arena, const SparseColumn *columns, size_t size);

/* Solves B x = rhs, or its transpose, for a regular B. Overwrites rhs. */
void modular_solve(ulong *x, const ModularFactors *factors, ulong *rhs, bool transposed);

#endif
