/* Reduces "f >= 0", for a closed form f, to inequalities between polynomials.
 *
 *   max(0, e)  The region is split by the sign of e.
 *   H(e)       H(e + 1) = H(e) + 1/(e + 1) for an integer e >= 0, so arguments that differ by a
 *              small constant leave just one harmonic number. That becomes a new variable h, with
 *              2e/(e + 1) <= h <= e.
 *   1/e        The inequality is multiplied by e, which the caller knows to be positive. */
#ifndef TAILBOUND_PROOF_ELIMINATION_H
#define TAILBOUND_PROOF_ELIMINATION_H

#include "engine/proof/symbolic.h"

/* goal >= 0 on the region. The goal is reduced by the region's equations. */
typedef struct {
    const Region *region;
    const Poly *goal;
    size_t simple_count;  /* the constraints after so many are the two limits on each h */
    bool divided;         /* a denominator was cleared */
    ClosedForms meanings; /* of the new variables, from the first free slot on */
} PolynomialCase;

typedef LIST(PolynomialCase) PolynomialCases;

/* What the cases say of harmonic numbers H(a) and H(b) with unrelated arguments a >= b. */
typedef enum {
    COMPARE_NONE,
    COMPARE_ORDER, /* H(a) >= H(b) */
    COMPARE_GAPS   /* H(a) >= H(b) + 2(a - b)/(a + b + 1) */
} Comparison;

/* Appends cases that together imply f >= 0 at each point of the span where the arguments of f's
 * reciprocals are positive. f may carry unknowns. False if the list would grow past `most`, or
 * slots run out. */
bool eliminate_specials(Arena *arena, PolynomialCases *cases, const Model *model, SymbolicSpan span,
                        const ClosedForm *f, Comparison comparison, size_t most);

#endif
