/* The moments of the distributions, as polynomials in their arguments.
 *
 * Throughout, m_k is E[X^k], d_j is the j-th divisor, and M_k = m_k d_1 ... d_k is the polynomial
 * that is computed. An argument a is the ratio a.n / a.d. Each formula also holds where the
 * arguments leave a single value, since both sides are continuous in them. */
#include "engine/graph/distribution.h"

#include <assert.h>

typedef struct {
    Arena *arena;
    const Ratio *arguments;
    const Poly **scaled; /* M_0, ..., M_highest; M_0 = 1 is given */
    size_t highest;
} Series;

static const Poly *over(Arena *arena, const Poly *p, size_t divisor) {
    fmpq *factor = rationals_new(arena, 1);
    fmpq_set_si(factor, 1, divisor);
    return poly_scale(arena, p, factor);
}

/* h_k = a^k + a^(k-1) b + ... + b^k, which is (b^(k+1) - a^(k+1)) / (b - a). */
static const Poly *const *power_sums(const Series *series, const Poly *a, const Poly *b) {
    Arena *arena = series->arena;
    const Poly **sums = NEW(arena, const Poly *, series->highest + 1);
    const Poly *power = sums[0] = series->scaled[0];
    for (size_t k = 1; k <= series->highest; k++) {
        power = poly_mul(arena, power, a);
        sums[k] = poly_add(arena, power, poly_mul(arena, sums[k - 1], b));
    }
    return sums;
}

/* m_k = h_k(a, b) / (k + 1), and d_j = a.d b.d. */
static void uniform_moments(const Series *series) {
    Arena *arena = series->arena;
    const Ratio a = series->arguments[0];
    const Ratio b = series->arguments[1];
    const Poly *const *sums = power_sums(series, poly_mul(arena, a.numerator, b.denominator),
                                         poly_mul(arena, b.numerator, a.denominator));
    for (size_t k = 1; k <= series->highest; k++)
        series->scaled[k] = over(arena, sums[k], k + 1);
}

/* The sum of (x + 1)^(k+1) - x^(k+1) from a to b telescopes. Divided by the number of values, that
 * says: the sum over j <= k of C(k + 1, j) m_j is h_k(a, b + 1). */
static void uniform_int_moments(const Series *series) {
    Arena *arena = series->arena;
    const Poly *beyond = poly_add(arena, series->arguments[1].numerator, series->scaled[0]);
    const Poly *const *sums = power_sums(series, series->arguments[0].numerator, beyond);
    for (size_t k = 1; k <= series->highest; k++) {
        Poly *rest = poly_copy(arena, sums[k]);
        for (size_t j = 0; j < k; j++)
            poly_add_scaled(rest, rational_neg(arena, rational_binomial(arena, k + 1, j)),
                            series->scaled[j]);
        series->scaled[k] = over(arena, rest, k + 1);
    }
}

static void discrete_moments(const Series *series, const Distribution *law) {
    Arena *arena = series->arena;
    for (size_t k = 1; k <= series->highest; k++) {
        fmpq *sum = rationals_new(arena, 1);
        for (size_t i = 0; i < law->arguments.count; i += 2)
            fmpq_addmul(sum, rational_pow(arena, law->constants[i], k), law->constants[i + 1]);
        series->scaled[k] = poly_scale(arena, series->scaled[0], sum);
    }
}

/* The rate or the probability is r.n / r.d, and the moments divide by r.n. Returns 1/r times the
 * divisor: r.d, or where r.n is a constant and the divisor is 1, r.d / r.n. */
static const Poly *scaled_inverse(Arena *arena, Ratio r) {
    if (!poly_is_constant(r.numerator))
        return r.denominator;
    fmpq *inverse = poly_constant_term(arena, r.numerator);
    assert(!fmpq_is_zero(inverse));
    fmpq_inv(inverse, inverse);
    return poly_scale(arena, r.denominator, inverse);
}

/* m_k = k m_(k-1) / rate. */
static void exponential_moments(const Series *series) {
    Arena *arena = series->arena;
    const Poly *mean = scaled_inverse(arena, series->arguments[0]);
    for (size_t k = 1; k <= series->highest; k++)
        series->scaled[k] = poly_scale(arena, poly_mul(arena, series->scaled[k - 1], mean),
                                       rational_of(arena, (slong)k));
}

/* Stein's identity: m_k = mean m_(k-1) + (k - 1) variance m_(k-2). Here d_j = mean.d variance.d. */
static void normal_moments(const Series *series, const Poly *divisor) {
    Arena *arena = series->arena;
    const Ratio mean = series->arguments[0];
    const Ratio variance = series->arguments[1];
    const Poly *first = poly_mul(arena, mean.numerator, variance.denominator);
    const Poly *second =
        poly_mul(arena, poly_mul(arena, variance.numerator, mean.denominator), divisor);
    for (size_t k = 1; k <= series->highest; k++) {
        Poly *sum = poly_mul(arena, first, series->scaled[k - 1]);
        if (k >= 2)
            poly_add_scaled(sum, rational_of(arena, (slong)k - 1),
                            poly_mul(arena, second, series->scaled[k - 2]));
        series->scaled[k] = sum;
    }
}

/* X is its least value, 0 or 1, with probability p, and otherwise 1 + X. So
 * m_k = least + (1/p - 1) (the sum over j < k of C(k, j) m_j). */
static void geometric_moments(const Series *series, const Poly *divisor) {
    Arena *arena = series->arena;
    const Poly *odds = poly_sub(arena, scaled_inverse(arena, series->arguments[0]), divisor);
    const Poly *least = series->arguments[1].numerator; /* times d^k */
    for (size_t k = 1; k <= series->highest; k++) {
        Poly *sum = poly_zero(arena, divisor->ring); /* times d^(k-1), by Horner's rule */
        for (size_t j = 0; j < k; j++) {
            sum = poly_mul(arena, sum, divisor);
            poly_add_scaled(sum, rational_binomial(arena, k, j), series->scaled[j]);
        }
        least = poly_mul(arena, least, divisor);
        series->scaled[k] = poly_add(arena, least, poly_mul(arena, odds, sum));
    }
}

/* The factorial moment E[X ... (X-j+1)] is the one before it times this, over d_j. */
static const Poly *factorial_step(Arena *arena, const Distribution *law, size_t j) {
    const Ratio *arguments = law->arguments.items;
    const fmpq *used = rational_of(arena, (slong)j - 1);
    if (law->kind == DIST_POISSON)
        return arguments[0].numerator;
    const Poly *left = poly_minus(arena, arguments[0].numerator, used); /* trials, or items */
    if (law->kind == DIST_BINOMIAL)
        return poly_mul(arena, left, arguments[1].numerator);
    const Poly *pairs = poly_mul(arena, poly_minus(arena, arguments[1].numerator, used),
                                 poly_minus(arena, arguments[2].numerator, used));
    if (!poly_is_constant(left))
        return pairs;
    fmpq *items = poly_constant_term(arena, left);
    if (fmpq_sgn(items) <= 0) /* X is at most the number of items, so it is below j */
        return poly_zero(arena, left->ring);
    fmpq_inv(items, items);
    return poly_scale(arena, pairs, items);
}

/* m_k is the sum over j of S(k, j) times the j-th factorial moment, with Stirling's numbers of the
 * second kind: S(k, j) = j S(k - 1, j) + S(k - 1, j - 1). */
static void counting_moments(const Series *series, const Distribution *law) {
    Arena *arena = series->arena;
    fmpq *stirling = rationals_new(arena, series->highest + 1);
    const Poly **factorial = NEW(arena, const Poly *, series->highest + 1); /* times d_1 ... d_k */
    fmpq_one(stirling);
    factorial[0] = series->scaled[0];
    for (size_t k = 1; k <= series->highest; k++) {
        const Poly *divisor = distribution_divisor(arena, law, k);
        factorial[k] = poly_mul(arena, factorial[k - 1], factorial_step(arena, law, k));
        for (size_t j = 1; j < k && !poly_is_constant(divisor); j++)
            factorial[j] = poly_mul(arena, factorial[j], divisor);
        Poly *sum = poly_zero(arena, divisor->ring);
        for (size_t j = k; j >= 1; j--) {
            fmpq_mul_si(stirling + j, stirling + j, (slong)j);
            fmpq_add(stirling + j, stirling + j, stirling + j - 1);
            poly_add_scaled(sum, stirling + j, factorial[j]);
        }
        fmpq_zero(stirling);
        series->scaled[k] = sum;
    }
}

const Poly *distribution_divisor(Arena *arena, const Distribution *distribution, size_t j) {
    const Ratio *arguments = distribution->arguments.items;
    const Poly *first = arguments[0].numerator;
    if (!distribution_divides(distribution))
        return poly_integer(arena, first->ring, 1);
    switch (distribution->kind) {
    case DIST_EXPONENTIAL:
    case DIST_GEOMETRIC:
        return first;
    case DIST_HYPERGEOMETRIC:
        return poly_plus_integer(arena, first, 1 - (slong)j);
    case DIST_POISSON:
        return arguments[0].denominator;
    default:
        return poly_mul(arena, arguments[0].denominator, arguments[1].denominator);
    }
}

bool distribution_divides(const Distribution *distribution) {
    const DistributionKind kind = distribution->kind;
    const Ratios arguments = distribution->arguments;
    if (distribution->constants)
        return false;
    if (kind == DIST_EXPONENTIAL || kind == DIST_GEOMETRIC || kind == DIST_HYPERGEOMETRIC)
        return !poly_is_constant(arguments.items[0].numerator);
    for (size_t i = 0; i < arguments.count; i++)
        if (!poly_is_constant(arguments.items[i].denominator))
            return true;
    return false;
}

const Poly *const *distribution_scaled_moments(Arena *arena, const Distribution *distribution,
                                               size_t highest) {
    const Series series = {arena, distribution->arguments.items,
                           NEW(arena, const Poly *, highest + 1), highest};
    series.scaled[0] = poly_integer(arena, series.arguments[0].numerator->ring, 1);
    switch (distribution->kind) {
    case DIST_UNIFORM:
        uniform_moments(&series);
        break;
    case DIST_UNIFORM_INT:
        uniform_int_moments(&series);
        break;
    case DIST_DISCRETE:
        discrete_moments(&series, distribution);
        break;
    case DIST_EXPONENTIAL:
        exponential_moments(&series);
        break;
    case DIST_NORMAL:
        normal_moments(&series, distribution_divisor(arena, distribution, 1));
        break;
    case DIST_GEOMETRIC:
        geometric_moments(&series, distribution_divisor(arena, distribution, 1));
        break;
    case DIST_BINOMIAL:
    case DIST_POISSON:
    case DIST_HYPERGEOMETRIC:
        counting_moments(&series, distribution);
        break;
    }
    return series.scaled;
}

fmpq *distribution_moments(Arena *arena, const Distribution *distribution, size_t highest) {
    assert(distribution->constants);
    fmpq *moments = rationals_new(arena, highest + 1);
    Arena scratch = {0};
    const Poly *const *scaled = distribution_scaled_moments(&scratch, distribution, highest);
    for (size_t k = 0; k <= highest; k++)
        fmpq_set(moments + k, poly_constant_term(&scratch, scaled[k]));
    arena_clear(&scratch);
    return moments;
}
