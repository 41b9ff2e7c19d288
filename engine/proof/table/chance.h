/* The probability of a path, as a double with a counted error and, while it is short, exactly. */
#ifndef TAILBOUND_PROOF_TABLE_CHANCE_H
#define TAILBOUND_PROOF_TABLE_CHANCE_H

#include "engine/algebra/roundings.h"
#include "engine/proof/table/expression.h"

typedef struct {
    double near; /* within `roundings` of it; FAINT stands for any positive number up to that */
    uint64_t roundings;
    Fraction exact; /* or NO_FRACTION */
} Chance;

#define CERTAIN ((Chance){1, 0, {1, 1}})

/* For a positive fraction. Each conversion rounds once, and so does the division. */
static inline Chance chance_of_fraction(Fraction fraction) {
    return (Chance){(double)fraction.numerator / (double)fraction.denominator, 3, fraction};
}

static inline Chance chance_of_rational(const fmpq *positive) {
    const double near = rational_to_double(positive, ROUND_UP);
    return (Chance){near < FAINT ? FAINT : near, 2, fraction_of(positive)};
}

static inline Chance chance_mul(Chance a, Chance b) {
    const double near = a.near * b.near;
    return (Chance){near < FAINT ? FAINT : near, a.roundings + b.roundings + 1,
                    a.exact.denominator == 0 ? NO_FRACTION : fraction_mul(a.exact, b.exact)};
}

#endif
