/* All that a grid shows by itself. docs/method/grids.md has the theorem. */
#ifndef TAILBOUND_PROOF_GRID_ENCLOSURE_H
#define TAILBOUND_PROOF_GRID_ENCLOSURE_H

#include "engine/proof/grid/axis.h"
#include "engine/proof/grid/staircase.h"

/* The cells of each axis that runs can get to, before the draw. The search learns from these. */
typedef struct {
    Cells axes[GRID_MAX_AXES];
} Reached;

typedef struct {
    const fmpq *unit; /* of all costs, or NULL */
    Staircase upper;  /* on the tail under the worst scheduler */
    Staircase lower;

    /* These hold under every scheduler, up to the witness's order. */
    size_t order;
    const fmpq *lower_moments; /* on E[T^k] */
    const fmpq *upper_moments; /* on E[min(T, last)^k], as in staircase.h */

    /* Pr(T >= d + stride) <= decay * Pr(T >= d) for every d > 0, with decay < 1; or else NULL. */
    const fmpq *stride;
    const fmpq *decay;

    /* What it took. */
    const Reached *reached;
    double cells;
    double work; /* of the side that took the most */
    double bytes;
    bool exhausted; /* the work that was allowed ran out */
} GridEnclosure;

/* The graph's requirements must hold on every run. False, with an error, if the witness is unfit.
 */
bool grid_enclose(Arena *arena, GridEnclosure *enclosure, const Graph *graph,
                  const GridWitness *witness, Error *error);

/* At least E[T^order] - E[min(T, last)^order], from the decay; NULL if there is none. */
const fmpq *grid_remainder(Arena *arena, const GridEnclosure *enclosure, size_t order);

#endif
