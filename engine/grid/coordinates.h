/* The stations of a grid and their linear forms: as few as determine the run. */
#ifndef TAILBOUND_GRID_COORDINATES_H
#define TAILBOUND_GRID_COORDINATES_H

#include "engine/proof/grid/steps.h"

/* A witness that has forms but no cells yet, with the tree of each station. Its period is only a
 * placeholder, or NULL where the clock is a coordinate. */
typedef struct {
    const Graph *graph;
    GridWitness witness;
    Tree *trees;
} GridDraft;

typedef struct {
    bool clock;   /* is a coordinate even if all costs are constant */
    bool *scaled; /* for each location, whether a station there has its draw scaled */
} GridPreferences;

/* False, with the reason in words for the user, if the program is out of a grid's reach. */
bool coordinates_find(Arena *arena, GridDraft *draft, const Graph *graph,
                      GridPreferences preferences, Error *reason);

/* Multiplies a form by a number that is not 0. The trees are then out of date. */
void draft_scale(Arena *arena, GridDraft *draft, size_t station, size_t axis, const fmpq *factor);

/* Derives the trees again, with the odds of their coins. */
bool draft_refresh(Arena *arena, GridDraft *draft);

/* A form as the user would write it: `x - y`, `the time left`. */
const char *draft_axis_name(Arena *arena, const Graph *graph, const GridStation *station,
                            size_t axis);

/* Sets the reason that a station has too many dimensions, and is false. */
bool draft_is_too_wide(Error *reason, const Graph *graph, const GridStation *station);

#endif
