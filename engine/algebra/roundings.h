/* Bounds from doubles that were rounded to nearest, by counting the roundings.
 *
 * A double y is "within n roundings" of a number x >= 0 if x (1 - u)^n <= y <= x / (1 - u)^n, where
 * u = 2^-53. A sum of numbers that are all at least 0 is within one rounding more than its worst
 * term, for each addition. A product or a quotient is within one more than its operands' total.
 * That holds while nothing underflows, so a result below FAINT must be replaced by a bound. */
#ifndef TAILBOUND_ALGEBRA_ROUNDINGS_H
#define TAILBOUND_ALGEBRA_ROUNDINGS_H

#include <assert.h>
#include <float.h>
#include <stdint.h>

static_assert(FLT_RADIX == 2 && DBL_MANT_DIG == 53 && FLT_EVAL_METHOD == 0,
              "doubles must be those of IEEE 754, without excess precision");

/* About 1e-301: well above the subnormal numbers, which are imprecise and slow. */
#define FAINT 0x1p-1000

#define MAX_ROUNDINGS (UINT64_C(1) << 48)

/* The m for which y (1 - m) <= x <= y (1 + m), even once those products are rounded, if y is within
 * n roundings of x. It is 2 u (n + 1), so 1 + m and 1 - m are doubles, and it suffices because
 * (1 - u)^-k <= 1 + 2 k u for k u <= 1/2. It is 0 for n = 0. */
static inline double roundings_margin(uint64_t n) {
    assert(n <= MAX_ROUNDINGS);
    return n == 0 ? 0 : (double)(n + 1) * DBL_EPSILON;
}

/* At least x, for a y within n roundings of it. A product that underflows errs by at most
 * 2^-1075, which beside FAINT is less than a rounding: so y may be a sum of such products, if n
 * counts one more rounding for each. For that reason 0 gives FAINT, and not 0. */
static inline double roundings_above(double y, uint64_t n) {
    return (y < FAINT ? FAINT : y) * (1 + roundings_margin(n));
}

/* At most x, likewise. */
static inline double roundings_below(double y, uint64_t n) {
    return y < FAINT ? 0 : y * (1 - roundings_margin(n));
}

#endif
