/* A basis of a linear program with its exact solution, and the steps of the simplex method. */
#ifndef TAILBOUND_SOLVER_VERTEX_H
#define TAILBOUND_SOLVER_VERTEX_H

#include "engine/solver/lifting.h"
#include "engine/solver/standard.h"

/* Columns outside the basis are at 0. */
typedef struct {
    const Standard *standard;
    size_t *basis; /* a column for each row */
    ModularFactors factors;
    Vector values; /* of the basis */
    bool feasible;
    double *work; /* as for lifting_solve */
} Vertex;

/* Mends a singular basis with unit columns. */
Vertex vertex_at(Arena *arena, const Standard *standard, const size_t *basis, double *work);

/* -1 or 1 where the i-th basic variable is below or above its range; otherwise 0. */
int vertex_violation(const Vertex *vertex, size_t i);

/* A positive multiple of the reduced costs of all columns. Without costs, those of the sum of the
 * scaled violations. */
const fmpz *vertex_prices(Arena *arena, const Vertex *vertex, const fmpz *costs);

/* The column that improves fastest, or with `first` the first that improves; SIZE_MAX for none. */
size_t vertex_entering(const Vertex *vertex, const fmpz *prices, bool first);

/* The place in the basis that a column takes when it moves against its price; SIZE_MAX if nothing
 * stops it. */
size_t vertex_leaving(const Vertex *vertex, size_t entering, const fmpz *prices);

#endif
