/* Which layer each leaf reads, and in which order the stations of a layer are swept.
 *
 * Layer n of a station is for the deadline phase + n * period, with a phase of its own from 0, not
 * included, to the period. So a layer before the first has a deadline that has passed. */
#ifndef TAILBOUND_PROOF_GRID_SCHEDULE_H
#define TAILBOUND_PROOF_GRID_SCHEDULE_H

#include "engine/proof/grid/sheet.h"

enum { GRID_MAX_LAYERS = 1 << 24 };

typedef struct {
    /* For each leaf of each station. One that arrives reads the layer so many before its own. One
     * that ends the run has missed the deadlines of so many layers. */
    size_t **lags;
    size_t *depths;      /* how many layers of each station are kept */
    Indices order;       /* of the stations that the start leads to */
    bool cyclic;         /* a layer depends on itself */
    const fmpq *longest; /* the greatest cost of a leaf */
} GridSchedule;

/* The phase is that of the start, and is not read without a period. False if the costs do not fit.
 */
bool schedule_make(Arena *arena, GridSchedule *schedule, const Atlas *atlas, const fmpq *phase,
                   Error *error);

#endif
