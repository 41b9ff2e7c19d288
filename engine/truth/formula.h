/* Polynomials and predicates compiled for evaluation in doubles, on a lattice's scaled variables.
 */
#ifndef TAILBOUND_TRUTH_FORMULA_H
#define TAILBOUND_TRUTH_FORMULA_H

#include "engine/truth/lattice.h"

#include <float.h>
#include <math.h>

/* In an array of values, this one is always 1. */
enum { UNIT_SLOT = MAX_SLOTS };

typedef struct {
    double coefficient;
    uint16_t first; /* a variable, or UNIT_SLOT */
    uint16_t more_count;
    const uint16_t *more; /* the other factors */
} Summand;

/* Rounding may matter once the terms' sizes add up to `ceiling`, or cancel to within `tolerance`
 * of that sum. */
typedef struct {
    const Summand *terms;
    size_t count;
    double ceiling;
    double tolerance;
} Formula;

typedef struct Check {
    PredKind kind;
    Formula formula;
    const struct Check *parts;
    size_t count;
} Check;

Formula formula_compile(Arena *arena, const Lattice *lattice, const Poly *p);
Check check_compile(Arena *arena, const Lattice *lattice, const Pred *pred);

/* The nearest double, or an infinity. */
double nearest_double(const fmpq *value);

/* Sets *doubt if rounding may have changed the sign, or an integer's value. */
static inline double formula_value(const Formula *formula, const double *values, bool *doubt) {
    double sum = 0;
    double size = 0;
    for (size_t i = 0; i < formula->count; i++) {
        const Summand *term = &formula->terms[i];
        double product = term->coefficient * values[term->first];
        for (size_t j = 0; j < term->more_count; j++)
            product *= values[term->more[j]];
        sum += product;
        size += fabs(product);
    }
    const bool lost = (fabs(sum) < size * formula->tolerance + DBL_MIN) & (sum != 0);
    *doubt |= !(size < formula->ceiling) | lost;
    return sum;
}

bool check_holds(const Check *check, const double *values, bool *doubt);

#endif
