/* Where long runs go, and how long they take, as far as a small sample shows.
 *
 * A population of runs takes steps together, and each that ends is replaced by a copy of another
 * (Fleming and Viot). So it gets to see tails that plain sampling cannot. The seed is fixed. */
#ifndef TAILBOUND_GRID_SCOUT_H
#define TAILBOUND_GRID_SCOUT_H

#include "engine/grid/coordinates.h"

/* An empty span has its low end above its high end. The clock's part of a form is left out. */
typedef struct {
    Span before[GRID_MAX_AXES];
    Span after;    /* the draw */
    Span going_on; /* the same, in the runs that did not end then */
    Span scales;   /* of a scaled draw; 1 for any other */
} Sighting;

typedef struct {
    Sighting *stations;
    double median;   /* of the cost */
    double horizon;  /* the cost at which the aim is met */
    double greatest; /* cost of any run, or the horizon if that is more */
    double log_tail; /* the logarithm of the tail there */
    double steps;    /* from station to station, until then */
} Survey;

/* The aim is to get to that cost, or to a tail with that logarithm, whichever is first. */
Survey scout_runs(Arena *arena, const GridDraft *draft, double cost, double log_tail);

#endif
