/* Proofs of polynomial inequalities, and their check. Every proof in tailbound has this form. */
#ifndef TAILBOUND_PROOF_IDENTITY_H
#define TAILBOUND_PROOF_IDENTITY_H

#include "engine/algebra/region.h"
#include "engine/graph/graph.h"

/* weight * square^2 * the product of some of a region's constraints: at least 0 on the region. */
typedef struct {
    const fmpq *weight;
    const Poly *square; /* NULL for 1 */
    Indices factors;    /* may repeat */
} Term;

/* The terms sum to the goal. Or, in a refutation, they sum to 0 although one of them is a positive
 * weight times strict constraints only: then the region is empty, and any goal holds on it. */
typedef struct {
    bool refutes;
    LIST(Term) terms;
} Proof;

typedef LIST(Proof) Proofs;

/* Whether the proof shows goal >= 0 on the region. With no goal, whether it shows the region
 * empty. The goal must be reduced by the region's equations. */
bool proof_holds(const Proof *proof, const Region *region, const Poly *goal);

Proof proof_copy(Arena *arena, const Proof *proof);

#endif
