#include "engine/proof/moments.h"

#include <flint/fmpq_poly.h>
#include <flint/fmpz_poly.h>

Moments moments_new(Arena *arena) {
    const Moments moments = {0, rationals_new(arena, MAX_ORDER + 1),
                             rationals_new(arena, MAX_ORDER + 1)};
    fmpq_one(moments.lower);
    fmpq_one(moments.upper);
    return moments;
}

void moments_add_upper(Moments *moments, size_t k, const fmpq *bound) {
    if (k > moments->order || fmpq_cmp(bound, moments->upper + k) < 0)
        fmpq_set(moments->upper + k, bound);
    moments->order = k > moments->order ? k : moments->order;
}

void moments_add_lower(Moments *moments, size_t k, const fmpq *bound) {
    if (fmpq_cmp(bound, moments->lower + k) > 0)
        fmpq_set(moments->lower + k, bound);
}

/* The largest value of sign * E[(T - m)^k] for a mean m in [from, to]. It is a polynomial in m once
 * each higher moment is at its worst end, and that lies below its largest Bernstein coefficient. */
static const fmpq *central_extreme(Arena *arena, const Moments *moments, size_t k, int sign,
                                   const fmpq *from, const fmpq *to) {
    fmpq *c = rationals_new(arena, k + 1);
    fmpq_set_si(c + k, (k % 2 == 0 ? sign : -sign) * (1 - (slong)k), 1);
    for (size_t j = 2; j <= k; j++) {
        const int factor = (k - j) % 2 == 0 ? sign : -sign;
        fmpq_mul(c + k - j, rational_binomial(arena, k, j),
                 (factor > 0 ? moments->upper : moments->lower) + j);
        fmpq_mul_si(c + k - j, c + k - j, factor);
    }
    for (size_t i = 0; i < k; i++) /* Taylor's shift to `from` */
        for (size_t j = k; j-- > i;)
            fmpq_addmul(c + j, c + j + 1, from);
    const fmpq *width = rational_sub(arena, to, from);
    for (size_t j = 0; j <= k; j++)
        fmpq_mul(
            c + j, c + j,
            rational_div(arena, rational_pow(arena, width, j), rational_binomial(arena, k, j)));
    for (size_t i = 0; i < k; i++)
        for (size_t j = k; j > i; j--)
            fmpq_add(c + j, c + j, c + j - 1);
    const fmpq *most = c;
    for (size_t j = 1; j <= k; j++)
        most = fmpq_cmp(c + j, most) > 0 ? c + j : most;
    return most;
}

void moments_central(fmpq *lower, fmpq *upper, const Moments *moments, size_t k) {
    fmpq_set(lower, moments->lower + 1);
    fmpq_set(upper, moments->upper + 1);
    if (k == 1)
        return;
    Arena scratch = {0};
    const fmpq *least = central_extreme(&scratch, moments, k, -1, lower, upper);
    fmpq_set(upper, central_extreme(&scratch, moments, k, 1, lower, upper));
    fmpq_neg(lower, least);
    if (k % 2 == 0 && fmpq_sgn(lower) < 0)
        fmpq_zero(lower);
    arena_clear(&scratch);
}

static bool has_no_negative_coefficient(const fmpz_poly_t p) {
    for (slong i = 0; i < fmpz_poly_length(p); i++)
        if (fmpz_sgn(p->coeffs + i) < 0)
            return false;
    return true;
}

/* Whether p(x) > 0 for all x >= 0. Coefficients of one sign show it; otherwise the half-line is
 * cut at 1 and both parts are stretched over it again, as in root isolation by Vincent's theorem.
 */
static bool is_positive(const fmpz_poly_t p, size_t *budget) {
    const slong length = fmpz_poly_length(p);
    if (length == 0 || fmpz_sgn(p->coeffs) <= 0 || fmpz_sgn(p->coeffs + length - 1) < 0)
        return false;
    if (has_no_negative_coefficient(p))
        return true;
    if (*budget == 0)
        return false;
    --*budget;
    const fmpz one = 1;
    fmpz_poly_t part;
    fmpz_poly_init(part);
    bool positive = true;
    for (int below = 0; positive && below < 2; below++) {
        if (below)
            fmpz_poly_reverse(part, p, length);
        else
            fmpz_poly_set(part, p);
        fmpz_poly_taylor_shift(part, part, &one);
        for (slong i = 1; i < length; i++) /* x -> 2x makes the cuts bisect */
            fmpz_mul_2exp(part->coeffs + i, part->coeffs + i, (ulong)i);
        positive = is_positive(part, budget);
    }
    fmpz_poly_clear(part);
    return positive;
}

/* Whether p(deadline * (x + shift)) > shift for all x >= 0, where shift is 0 or 1. */
static bool stays_above(const Majorant *p, const fmpq *deadline, fmpz shift) {
    fmpq_poly_t scaled;
    fmpz_poly_t numerator;
    fmpq_poly_init(scaled);
    fmpz_poly_init(numerator);
    for (size_t k = 0; k <= p->degree; k++)
        fmpq_poly_set_coeff_fmpq(scaled, (slong)k, p->of + k);
    fmpq_poly_rescale(scaled, scaled, deadline);
    fmpq_poly_sub_si(scaled, scaled, shift);
    fmpq_poly_get_numerator(numerator, scaled);
    fmpz_poly_taylor_shift(numerator, numerator, &shift);
    size_t budget = 5000;
    const bool above = is_positive(numerator, &budget);
    fmpq_poly_clear(scaled);
    fmpz_poly_clear(numerator);
    return above;
}

const fmpq *majorant_mean(Arena *arena, const Majorant *p, const Moments *moments) {
    if (p->degree > moments->order)
        return NULL;
    fmpq *mean = rationals_new(arena, 1);
    for (size_t k = 0; k <= p->degree; k++)
        fmpq_addmul(mean, p->of + k,
                    (fmpq_sgn(p->of + k) > 0 ? moments->upper : moments->lower) + k);
    return mean;
}

const fmpq *majorant_bound(Arena *arena, const Majorant *p, const Moments *moments,
                           const fmpq *deadline) {
    if (fmpq_sgn(deadline) <= 0 || !stays_above(p, deadline, 0) || !stays_above(p, deadline, 1))
        return NULL;
    return majorant_mean(arena, p, moments);
}
