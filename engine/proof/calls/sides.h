/* Doubles that bound a number of at least 0 from one side.
 *
 * Every stored bound is 0, or at least TINY. So a product of two of them, or of one and the
 * difference of two, never underflows, and is 0 only if it is exactly 0. That keeps the count of
 * roundings valid (algebra/roundings.h), and keeps slow subnormal numbers out of the inner loops.
 */
#ifndef TAILBOUND_PROOF_CALLS_SIDES_H
#define TAILBOUND_PROOF_CALLS_SIDES_H

#include "engine/algebra/roundings.h"
#include "engine/proof/martingale.h"

/* About 3e-145. */
#define TINY 0x1p-480

/* A lower bound never exceeds this. An upper bound may be infinite. */
#define VAST 0x1p1000

/* Moves a number outward until it can be stored. */
static inline double side_storable(double y, Direction direction) {
    if (direction == BOUND_UPPER)
        return y > 0 && y < TINY ? TINY : y;
    if (y > VAST)
        return VAST;
    return y < TINY ? 0 : y;
}

/* A bound on a number that y is within so many roundings of. */
static inline double side_of(double y, uint64_t roundings, Direction direction) {
    const double margin = roundings_margin(roundings);
    return side_storable(y * (direction == BOUND_UPPER ? 1 + margin : 1 - margin), direction);
}

/* The product of two stored numbers, with one rounding. What never happens adds nothing, so 0 times
 * infinity is 0. */
static inline double side_product(double a, double b, Direction direction) {
    return a == 0 || b == 0 ? 0 : side_storable(a * b, direction);
}

/* For a base of at least 1. The result is within `exponent` roundings, or infinite. */
static inline double side_power(double base, int64_t exponent) {
    double power = 1;
    for (; exponent > 0; exponent /= 2) {
        if (exponent % 2 == 1)
            power *= base;
        base *= base;
    }
    return power;
}

#endif
