/* Closed intervals of doubles, with outward rounding.
 *
 * The processor rounds to nearest. Each operation finds the sign of its own error exactly, and
 * moves an end only if it must. So a result that is a double stays exact, which is what lets a
 * guard fall on the edge of a cell. */
#ifndef TAILBOUND_PROOF_GRID_SPAN_H
#define TAILBOUND_PROOF_GRID_SPAN_H

#include "engine/algebra/rational.h"
#include "engine/algebra/roundings.h"

#include <math.h>

/* `low` may be -infinity, and `high` may be infinity. */
typedef struct {
    double low;
    double high;
} Span;

#define SPAN_OF(x) ((Span){(x), (x)})
#define SPAN_ALL ((Span){-INFINITY, INFINITY})

static inline double larger(double a, double b) {
    return a > b ? a : b;
}

static inline double smaller(double a, double b) {
    return a < b ? a : b;
}

/* At least every number that rounds to x. */
static inline double next_above(double x) {
    return x == -INFINITY ? -DBL_MAX : x + larger(fabs(x) * DBL_EPSILON, FAINT);
}

/* The error of a sum is a double, and Knuth's two-sum finds it. Neither term may be -infinity. */
static inline double sum_above(double a, double b) {
    const double sum = a + b;
    const double part = sum - a;
    const double error = (a - (sum - part)) + (b - part);
    return error <= 0 ? sum : next_above(sum);
}

/* An infinite end stands for large finite numbers, so 0 times it is 0. The error of a product is a
 * double too, unless it underflows. */
static inline double product_above(double a, double b) {
    if (a == 0 || b == 0)
        return 0;
    const double product = a * b;
    return fabs(product) > 0x1p-900 && fma(a, b, -product) <= 0 ? product : next_above(product);
}

static inline bool span_is_zero(Span a) {
    return a.low == 0 && a.high == 0;
}

static inline bool span_is_bounded(Span a) {
    return a.low > -INFINITY && a.high < INFINITY;
}

static inline Span span_neg(Span a) {
    return (Span){-a.high, -a.low};
}

static inline Span span_add(Span a, Span b) {
    return (Span){-sum_above(-a.low, -b.low), sum_above(a.high, b.high)};
}

static inline Span span_sub(Span a, Span b) {
    return span_add(a, span_neg(b));
}

static inline Span span_hull(Span a, Span b) {
    return (Span){smaller(a.low, b.low), larger(a.high, b.high)};
}

/* The greatest absolute value. */
static inline double span_size(Span a) {
    return larger(-a.low, a.high);
}

Span span_of_rational(const fmpq *value);
Span span_mul(Span a, Span b);

/* The divisor is known to be positive, even where its span holds other numbers too. Likewise the
 * radicand is known to be at least 0. */
Span span_div(Span a, Span positive);
Span span_sqrt(Span a);

#endif
