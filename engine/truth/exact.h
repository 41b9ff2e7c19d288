/* The true tail of a discrete program's cost, under the worst scheduler. */
#ifndef TAILBOUND_TRUTH_EXACT_H
#define TAILBOUND_TRUTH_EXACT_H

#include "engine/truth/sweep.h"

typedef struct {
    const fmpq *unit;  /* every cost is a multiple of it */
    TailPoint *points; /* spread evenly; the last is at the deadline, rounded up to a unit */
    size_t count;
    size_t states;
} ExactTail;

/* Encloses Pr(T >= deadline), for a positive deadline and the given inputs, and the tail at up to
 * `points` - 1 lower deadlines. A run that never ends counts with all that it pays. The enclosure
 * is always right, but it can be wide where the program loops for long without paying. */
bool exact_tail(Arena *arena, ExactTail *tail, const Graph *graph, const fmpq *deadline,
                size_t points, size_t state_budget, Error *error);

#endif
