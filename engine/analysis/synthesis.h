/* The polynomial martingales of one direction and cost model, order by order. Each level is handed
 * to the checker as it is found, and kept in the cache and in the host's memo. */
#ifndef TAILBOUND_ANALYSIS_SYNTHESIS_H
#define TAILBOUND_ANALYSIS_SYNTHESIS_H

#include "engine/analysis/workspace.h"
#include "engine/checker/bound.h"
#include "engine/synth/search.h"

/* The result for one order. */
typedef struct {
    size_t order;
    const Argument *argument; /* the checked level; NULL for none */
    const Bound *bound; /* at the given inputs; NULL for none, and for another cost than T's */
    const Level *level; /* the same as the search has it */
    const char *reason; /* for none */
    size_t degree;      /* for none, the highest that was tried */
} Attempt;

typedef struct Synthesis {
    Workspace *workspace; /* of the question under way */
    Search search;
    const char *key; /* in the memo; NULL once a record there was refused */
    LIST(const Attempt *) attempts;
    size_t reused;           /* so many of them were known before this question */
    Effort needs;            /* the next order needs at least this */
    struct Synthesis *upper; /* these two for lower bounds only */
    struct Synthesis *steps;
    bool steps_declined; /* a level was not admitted for want of effort on the steps */
    void *ranges;        /* what the exponential bound has made of the first level; or NULL */
} Synthesis;

Synthesis *synthesis_upper(Workspace *workspace);
Synthesis *synthesis_lower(Synthesis *upper);

/* For order 1 only: a linear supermartingale in the unfolded layout. */
Synthesis *synthesis_unfolded(Workspace *workspace);

/* The attempt at that order; or if a lower order has no bound, at the first such. */
const Attempt *synthesis_reach(Synthesis *synthesis, size_t order);

/* The same, but NULL if that takes more than this effort. */
const Attempt *synthesis_try(Synthesis *synthesis, size_t order, Effort effort);

/* Whether synthesis_reach would answer without a search. */
bool synthesis_knows(Synthesis *synthesis, size_t order);

/* The trial behind the problem's order, or behind the first without a bound. It points to *degree.
 * Fails if the program is past a limit. */
bool synthesis_trial(Trial *trial, size_t *degree, Synthesis *synthesis, Error *error);

#endif
