/* Runs the search for grids by itself, so that a test sees every grid that it tries, coarse or
 * fine. */
#ifndef TAILBOUND_TESTS_ENGINE_GRIDDING_H
#define TAILBOUND_TESTS_ENGINE_GRIDDING_H

#include "engine/checker/grid.h"
#include "engine/truth/random.h"

typedef struct {
    const GridWitness *witness;
    const GridEnclosure *enclosure;
} Grid;

typedef LIST(Grid) Grids;

/* For the tail at the deadline, with moments up to the second. May be empty. */
Grids grids_for(const Graph *graph, double deadline, double work);

/* Appends, for each of the first few, a grid that no search would choose: its real axes are
 * stretched or reversed, and its extents cut short, at random. Those that the checker refuses are
 * left out. */
void grids_add_distorted(Grids *grids, const Graph *graph, Random *random);

/* The best bounds that any of the grids gives. */
Span grids_tail(Grids grids, double deadline);

#endif
