/* Rounding a formula up to one with short coefficients, as digits are rounded up for display. */
#ifndef TAILBOUND_ALGEBRA_CLOSED_ROUND_H
#define TAILBOUND_ALGEBRA_CLOSED_ROUND_H

#include "engine/algebra/closed_form.h"
#include "engine/algebra/pred.h"

/* A closed form that is at least f wherever `domain` holds, and at most 0.1% more at `point`.
 * Coefficients that are short stay as they are. Do not round a formula that is known to be exact.
 */
const ClosedForm *closed_round_up(Arena *arena, const ClosedForm *f, const Pred *domain,
                                  const fmpq *point);

#endif
