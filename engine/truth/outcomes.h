/* The ways in which a location of a discrete program can go on, with enclosed probabilities. */
#ifndef TAILBOUND_TRUTH_OUTCOMES_H
#define TAILBOUND_TRUTH_OUTCOMES_H

#include "engine/graph/graph.h"

typedef struct {
    const Edge *edge;  /* NULL for the far values of a geometric draw, which are left out */
    const fmpq *value; /* what is assigned, or NULL */
    double low;        /* the probability lies between these; both are 1 for a choice */
    double high;
} Outcome;

typedef LIST(Outcome) Outcomes;

/* Those of a SAMPLE or CHOOSE location. The empty list, with the error set, for a continuum or for
 * more than `limit` values. */
Outcomes outcomes_of_draw(Arena *arena, const Location *location, size_t limit, Error *error);

/* Those of a PROB or DEMON location at a point. The empty list, with the error set, at an invalid
 * probability. A test that is read as a PROB is valid everywhere. */
Outcomes outcomes_of_branch(Arena *arena, const Graph *graph, const Location *location,
                            const fmpq *point, Error *error);

#endif
