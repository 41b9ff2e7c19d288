#include "engine/proof/grid/span.h"

Span span_of_rational(const fmpq *value) {
    return (Span){rational_to_double(value, ROUND_DOWN), rational_to_double(value, ROUND_UP)};
}

/* The greatest product of a number in each span. */
static double greatest_product(Span a, Span b) {
    if (a.low >= 0)
        return product_above(b.high >= 0 ? a.high : a.low, b.high);
    if (a.high <= 0)
        return product_above(b.low <= 0 ? a.low : a.high, b.low);
    return larger(product_above(a.low, b.low), product_above(a.high, b.high));
}

Span span_mul(Span a, Span b) {
    return (Span){-greatest_product(span_neg(a), b), greatest_product(a, b)};
}

/* The greatest quotient of a number up to `a` by a positive one in the span. */
static double greatest_quotient(double a, Span positive) {
    const double divisor = a > 0 ? positive.low : positive.high;
    if (a == 0 || divisor <= 0 || divisor == INFINITY)
        return a > 0 ? INFINITY : 0;
    const double quotient = a / divisor;
    const bool enough = isfinite(quotient) && -product_above(-quotient, divisor) >= a;
    return enough ? quotient : next_above(quotient);
}

Span span_div(Span a, Span positive) {
    return (Span){-greatest_quotient(-a.low, positive), greatest_quotient(a.high, positive)};
}

Span span_sqrt(Span a) {
    const double low = a.low > 0 ? larger(0, -next_above(-sqrt(a.low))) : 0;
    return (Span){low, a.high > 0 ? next_above(sqrt(a.high)) : 0};
}
