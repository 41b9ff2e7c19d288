/* The rule of a martingale at a call.
 *
 * For vectors a and b of moments, with a_0 = b_0 = 1, let (a * b)_k be the sum over j of
 * C(k, j) a_j b_(k-j): the moments of a sum of two independent costs. Within a routine, eta bounds
 * the moments of the cost up to its return, followed by a cost whose moments are eta at the return.
 * Call that vector rho, the vector at the entry sigma, and the one at a RESUME phi. Then
 *
 *   eta(CALL) >= the time elapse of sigma * phi,   and   rho * phi >= eta(after the RESUME)
 *
 * for every way in which the callee can return. So rho pays for what the caller's further cost owes
 * to the callee's outputs, and phi for the rest. Both products are linear in the top level, once
 * the lower ones are fixed. docs/method/procedures.md has the theorem. */
#ifndef TAILBOUND_PROOF_SUMMARY_H
#define TAILBOUND_PROOF_SUMMARY_H

#include "engine/proof/elapse.h"

/* eta_0, ..., eta_order at a location, in terms of the state before the bindings. */
const Poly **summary_vector(Arena *arena, Components eta, size_t location, Bindings bindings);

/* (a * b)_k. Only a_k and b_k may carry unknowns. */
const Poly *summary_product(Arena *arena, const Poly *const *a, const Poly *const *b, size_t k);

/* The top level of rho * phi at a RESUME. The callee's outputs are in the fresh slots. */
const Poly *summary_at_resume(Arena *arena, Components eta, const Graph *graph, size_t location);

/* Whether a level speaks at each return only of what callers can see. */
bool summary_check(const Graph *graph, Component eta, Error *error);

/* What a level of a submartingale needs besides: no routine can end the whole run, and rho is 0
 * wherever a caller does not count with it. Above the first order the levels below must hold with
 * equality too, since the product is not monotone where entries can be negative. */
bool summary_check_lower(const Graph *graph, Component eta, Error *error);

#endif
