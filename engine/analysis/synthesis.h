/* The martingales of one direction and cost model, order by order, kept in the host's memo. */
#ifndef TAILBOUND_ANALYSIS_SYNTHESIS_H
#define TAILBOUND_ANALYSIS_SYNTHESIS_H

#include "engine/analysis/workspace.h"
#include "engine/synth/search.h"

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
    const Level *level; /* made when it is first needed */
} Attempt;

typedef struct Synthesis {
    Workspace *workspace;
    Search search;
    const char *key;
    LIST(Attempt *) attempts;
    struct Synthesis *upper; /* these two for lower bounds only */
    struct Synthesis *steps;
} Synthesis;

Synthesis *synthesis_upper(Workspace *workspace);
Synthesis *synthesis_lower(Synthesis *upper);

/* For order 1 only: a linear supermartingale in the unfolded layout. */
Synthesis *synthesis_unfolded(Workspace *workspace);

/* The attempt at that order; or if a lower order has no bound, at the first such. */
const Attempt *synthesis_reach(Synthesis *synthesis, size_t order);

/* Whether synthesis_reach would answer without a search. */
bool synthesis_knows(Synthesis *synthesis, size_t order);

/* The highest order up to this one that has a bound; 0 for none. */
size_t synthesis_highest_order(Synthesis *synthesis, size_t order);

/* These three need a bound at that order. A level's own proofs may be missing. */
const Level *synthesis_level(Synthesis *synthesis, size_t order);
Proofs synthesis_proofs(Synthesis *synthesis, size_t order);
const Poly *synthesis_formula(Synthesis *synthesis, size_t order);

/* The trial behind the problem's order, or behind the first without a bound. It points to *degree.
 * Fails if the program is past a limit. */
bool synthesis_trial(Trial *trial, size_t *degree, Synthesis *synthesis, Error *error);

/* Appends the martingales that hold the bounds up to that order, as in a certificate. */
void synthesis_export(json_t *martingales, Synthesis *synthesis, size_t order);

#endif
