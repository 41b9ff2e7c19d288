/* Rational bounds on exp, log and roots, from MPFR with directed rounding. All are within about
 * 2^-120 of the value, relatively; but an argument of exp below -EXP_REACH is treated as that far.
 */
#ifndef TAILBOUND_ALGEBRA_OUTWARD_H
#define TAILBOUND_ALGEBRA_OUTWARD_H

#include "engine/algebra/rational.h"

enum { EXP_REACH = 2400 };

/* At least exp(x). NULL for x above EXP_REACH. */
fmpq *outward_exp(Arena *arena, const fmpq *x);

/* exp(x) - 1, rounded as asked; its sign is that of x. NULL for x above EXP_REACH. */
fmpq *outward_expm1(Arena *arena, const fmpq *x, Rounding rounding);

/* At least log(x). */
fmpq *outward_log(Arena *arena, const fmpq *positive);

/* x^(power/root) for x >= 0, rounded as asked to about so many significant decimal digits. */
fmpq *outward_power(Arena *arena, const fmpq *x, size_t power, size_t root, size_t digits,
                    Rounding rounding);

#endif
