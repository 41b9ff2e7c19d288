/* Polynomials and predicates as text in the program language. `names` has one for each slot. */
#ifndef TAILBOUND_ALGEBRA_NOTATION_H
#define TAILBOUND_ALGEBRA_NOTATION_H

#include "engine/algebra/pred.h"

/* Exact, highest degree first: `3/2*x^2 - x*y + 0.5`. */
const char *poly_text(Arena *arena, const Poly *p, const char *const *names);

/* For reading only: a long coefficient is cut to six digits and marked with `~`. */
const char *poly_sketch(Arena *arena, const Poly *p, const char *const *names);

/* `x^2*y`, or `1`. */
const char *monomial_text(Arena *arena, const Ring *ring, const Exponents *exponents,
                          const char *const *names);

/* Exact, with the signs and sides a person would choose: `x <= y + 2 or x = 0`. */
const char *pred_text(Arena *arena, const Pred *pred, const char *const *names);

#endif
