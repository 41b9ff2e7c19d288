/* Closed forms as text for a reader. `names` has one for each slot. */
#ifndef TAILBOUND_ALGEBRA_CLOSED_TEXT_H
#define TAILBOUND_ALGEBRA_CLOSED_TEXT_H

#include "engine/algebra/closed_form.h"

/* Exact and factored, with `*` and `^` written out: `2*(n + 1)*H(n) - 4*n`, `n*(n + 1)/2`. */
const char *closed_text(Arena *arena, const ClosedForm *f, const char *const *names);

/* The same if every coefficient is short. Otherwise it is for reading only, as poly_sketch is. */
const char *closed_sketch(Arena *arena, const ClosedForm *f, const char *const *names);

#endif
