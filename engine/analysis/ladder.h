/* The martingales of one direction and cost model, order by order, kept in the host's memo. */
#ifndef TAILBOUND_ANALYSIS_LADDER_H
#define TAILBOUND_ANALYSIS_LADDER_H

#include "engine/analysis/study.h"
#include "engine/synth/climb.h"

/* The result for one order. */
typedef struct {
    size_t order;
    const fmpq *bound;  /* NULL for none */
    const char *reason; /* for none */
    size_t degree;      /* for none, the highest that was tried */
    size_t first;       /* the lowest level that was found along with it */
    size_t needs;       /* of a lower bound: so many moments of the steps must be finite */
    bool by_csdp;
    bool tight;
    bool reused;
    const json_t *summary;
    const char *record;
    const Rung *rung; /* made when it is first needed */
} Attempt;

typedef struct Ladder {
    Study *study;
    Climb climb;
    const char *key;
    LIST(Attempt *) attempts;
    struct Ladder *upper; /* these two for lower bounds only */
    struct Ladder *steps;
} Ladder;

Ladder *ladder_upper(Study *study);
Ladder *ladder_lower(Ladder *upper);

/* For order 1 only: a linear supermartingale in the unfolded style. */
Ladder *ladder_unfolded(Study *study);

/* The attempt at that order; or if a lower order has no bound, at the first such. */
const Attempt *ladder_reach(Ladder *ladder, size_t order);

/* Whether ladder_reach would answer without a search. */
bool ladder_knows(Ladder *ladder, size_t order);

/* The highest order up to this one that has a bound; 0 for none. */
size_t ladder_height(Ladder *ladder, size_t order);

/* These three need a bound at that order. A rung's own proofs may be missing. */
const Rung *ladder_rung(Ladder *ladder, size_t order);
Proofs ladder_proofs(Ladder *ladder, size_t order);
const Poly *ladder_formula(Ladder *ladder, size_t order);

/* The trial behind the problem's order, or behind the first without a bound. It points to *degree.
 * Fails if the program is past a limit. */
bool ladder_trial(Trial *trial, size_t *degree, Ladder *ladder, Error *error);

/* Appends the martingales that hold the bounds up to that order, as in a certificate. */
void ladder_export(json_t *martingales, Ladder *ladder, size_t order);

#endif
