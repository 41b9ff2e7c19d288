/* The recursion of one side, deadline by deadline. */
#ifndef TAILBOUND_PROOF_GRID_LAYERS_H
#define TAILBOUND_PROOF_GRID_LAYERS_H

#include "engine/proof/grid/schedule.h"

/* Where the clock is a real coordinate, the tail is read at so many points of each cell. */
enum { POINTS_PER_CELL = 64 };

typedef struct {
    /* These are given. */
    const Atlas *atlas;
    const GridSchedule *schedule;
    GridSide side;
    size_t layers; /* the most; at least 1 */

    /* The bound at the start for each layer; or with a clock, for each point of its lattice, or for
     * each of the equally spaced points after 0. */
    Arena arena;
    LIST(double) tails;

    double worst; /* of the last layer, in all cells that runs get to */
    double work;
    bool exhausted; /* the work was not enough */
} Recursion;

double recursion_bytes(const Recursion *recursion);

/* The most tails that are read along a clock; 0 without one. */
double recursion_points(const Recursion *recursion);

/* Calls neither FLINT nor MPFR, and changes only the recursion, so two can run at once. */
void recursion_run(Recursion *recursion);

#endif
