/* The deadlines that the layers should be for, where all costs are constant. */
#ifndef TAILBOUND_GRID_TIMING_H
#define TAILBOUND_GRID_TIMING_H

#include "engine/grid/coordinates.h"

/* Modulo the period, all costs at which a run can end lie from `first_end` to `spread` after it. */
typedef struct {
    const fmpq *unit;   /* all costs are multiples of it */
    const fmpq *period; /* and those of all cycles of this; it is a multiple of the unit */
    const fmpq
        *grain; /* the checker rounds a deadline up to a multiple of this; it divides the unit */
    const fmpq *first_end;
    const fmpq *spread;
    double longest; /* the greatest cost from one station to the next */
} Timing;

/* For a draft without a clock. */
Timing timing_find(Arena *arena, const GridDraft *draft);

/* The number in (0, period] that differs from the deadline by a multiple of the period. */
const fmpq *timing_phase(Arena *arena, const fmpq *deadline, const fmpq *period);

#endif
