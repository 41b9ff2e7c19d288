/* Invariants, and the obligations that make them inductive.
 *
 * Facts stand at anchors, which include the start and every loop head. They hold on every run if
 * each path from one anchor to the next keeps them: for each fact at its end, no state meets the
 * facts at its beginning and its guards, and breaks that fact.
 *
 * At a call one path enters the callee, whose entry is an anchor, and another steps over it. Where
 * the caller receives something there is an anchor too, and the paths from it assume the facts at
 * the callee's return. A run has passed that return before, so the induction on its length holds.
 */
#ifndef TAILBOUND_PROOF_INDUCTION_H
#define TAILBOUND_PROOF_INDUCTION_H

#include "engine/graph/path.h"
#include "engine/graph/requirement.h"
#include "engine/proof/identity.h"

typedef enum {
    FACT_INFERRED,
    FACT_ANNOTATION,
    FACT_ODDS,   /* a requirement of the location; never used as a hypothesis */
    FACT_ASSUMED /* an annotation without a proof; never used to prove other facts */
} FactOrigin;

typedef struct {
    const Pred *pred;
    FactOrigin origin;
    Position at; /* of an annotation */
} Fact;

typedef LIST(Fact) Facts;

typedef struct {
    bool anchor;
    Facts facts;
    Proofs proofs; /* a refutation for each arrival, each fact at its end, and each violation */
} Site;

typedef struct {
    const Graph *graph; /* with the `draws` read as branches */
    Indices draws;
    Site *sites; /* one for each location */
} Invariant;

typedef enum {
    USE_PROVED,
    USE_ALL,
    USE_WRITTEN /* only annotations, and no knowledge of integers: the paper's method */
} FactUse;

/* Regions that cover the states that the facts allow at a location. */
Regions invariant_regions(Arena *arena, const Invariant *invariant, size_t location, FactUse use);

/* Regions that cover the ways in which a call can return, to a caller whose state is in `region`.
 * The callee's outputs are in the first fresh slots. */
Regions invariant_returns(Arena *arena, const Invariant *invariant, const CallSite *call,
                          const Region *region, FactUse use);

bool invariant_is_assumed(const Invariant *invariant);

/* A way to reach the next anchor, from the states in `region`. */
typedef struct {
    const Path *path;
    const Region *region;
    size_t target;
} Arrival;

typedef LIST(Arrival) Arrivals;

/* False if there are too many, or a path has more draws than the ring has fresh slots. */
bool induction_arrivals(Arena *arena, Arrivals *arrivals, const Invariant *invariant,
                        size_t anchor);

/* The regions where an arrival would break a fact. False if they are too many. */
bool induction_violations(Arena *arena, Regions *violations, const Graph *graph,
                          const Arrival *arrival, const Pred *fact);

/* Checks every obligation, and adds their number to *count. */
bool invariant_check(const Invariant *invariant, size_t *count, Error *error);

#endif
