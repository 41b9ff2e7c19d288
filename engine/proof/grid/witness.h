/* What a certificate says about a grid: where bounds are kept, over which coordinates, and in which
 * cells. Every choice is sound, or else refused; docs/method/grids.md has the theorem. */
#ifndef TAILBOUND_PROOF_GRID_WITNESS_H
#define TAILBOUND_PROOF_GRID_WITNESS_H

#include "engine/graph/graph.h"

enum {
    GRID_MAX_AXES = 6,
    GRID_MAX_REAL_AXES = 3,
    GRID_MAX_VARIABLES = 200,
    GRID_MAX_STATIONS = 100,
    GRID_MAX_INDEX = 1 << 30, /* the size of any cell's number */
    GRID_MAX_CELLS = 1 << 23, /* along one axis, and the slices of one draw */
    GRID_MAX_BOXES = 1 << 22,
    GRID_MAX_DEPTH = 900
};

#define GRID_MAX_BYTES 4e9
#define GRID_MAX_WORK 1e13

/* A linear form has a coefficient for each variable of the program, and then for these two. */
typedef enum {
    FORM_CLOCK, /* the cost that is left until the deadline */
    FORM_DRAW,  /* the standard value Z that is drawn at the station (draw.h), or the chosen one */
    FORM_EXTRAS
} FormExtra;

/* The cells numbered from `first` to first + count - 1. Two outer cells hold all else. */
typedef struct {
    slong first;
    size_t count;
} GridExtent;

/* A coordinate is the value of a form. Cell number i is the interval [i, i + 1), or on a lattice
 * the integer i alone. So the scale of the form sets the width of the cells, and its sign decides
 * which of their ends is open. */
typedef struct {
    const fmpq *form;
    bool lattice;
    size_t octave;     /* unless it is 0, cells double in width after each so many (axis.h) */
    GridExtent before; /* the station's draw; not used if the form is the draw alone */
    GridExtent after;  /* used only if the draw is part of the form */
} GridAxis;

/* A location at which bounds are kept. */
typedef struct {
    size_t location;
    bool draws;  /* the location's draw or choice is the station's own, which a form may hold */
    bool scaled; /* in the forms, Z stands for the draw's scale times its standard value */
    size_t rank;
    GridAxis axes[GRID_MAX_AXES];
} GridStation;

/* The three functions that are bounded, each by a recursion of its own. */
typedef enum {
    SIDE_UPPER, /* the tail under the worst scheduler, from above */
    SIDE_LOWER, /* the same from below */
    SIDE_LEAST, /* the tail under the best scheduler, from below */
    SIDE_COUNT
} GridSide;

typedef struct {
    LIST(GridStation) stations; /* the first is the start */

    /* The deadlines at the start are phase + n * period, for the layers n = 0, 1, ...; one phase is
     * for the upper side, and one for the others. With NULL for the period there is only one layer,
     * and the clock is a coordinate. */
    const fmpq *period;
    const fmpq *upper_phase;
    const fmpq *lower_phase;

    /* These only say when to stop. */
    const fmpq *horizon; /* no later deadline is wanted, */
    double floor;        /* nor any once the tail has fallen to this */
    double work;         /* the most for one side, in units of about a nanosecond */
    size_t depth;        /* a draw's tails are cut where they hold about 2^-depth */
    size_t boxes;        /* the most that a test of passing draws is evaluated on (odds.h) */
    size_t order;        /* the highest moment that is wanted; may be 0 */
} GridWitness;

#endif
