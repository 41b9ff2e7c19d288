/* The time elapse, and its pre-expectation over a step or over a case.
 *
 * For values v_0, ..., v_k after a step of cost c, the elapse of order k is the sum over j of
 * C(k, j) c^(k-j) v_j. It is the k-th moment of c + T, where v_j is the j-th moment of T. */
#ifndef TAILBOUND_PROOF_ELAPSE_H
#define TAILBOUND_PROOF_ELAPSE_H

#include "engine/proof/obligations.h"

/* A polynomial for each location; NULL where there is none. */
typedef const Poly *const *Component;

/* rows[j - 1] is eta_j for j from 1 to `order`, and eta_0 is 1. They may carry unknowns. */
typedef struct {
    const Component *rows;
    size_t order;
} Components;

/* The pre-expectation of the elapse at a location that does not branch. */
const Poly *location_expectation(Arena *arena, Components eta, const Location *location);

/* The pre-expectation of the elapse over a case, as a ratio whose denominator is positive on the
 * case's region, or NULL for 1. That denominator holds the divisors of a draw up to eta's degree in
 * the draw, and `spare` more. The numerator is NULL where these may not be positive. */
Ratio case_expectation(Arena *arena, Components eta, const Case *c, size_t spare);

#endif
