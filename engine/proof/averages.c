#include "engine/proof/averages.h"

#include "engine/graph/distribution.h"

#include <assert.h>

/* One draw, with what the functions below share. `k` is its slot as a polynomial. */
typedef struct {
    Arena *arena;
    const Model *model;
    const Draw *draw;
    VarSet integers;
    const Distribution *law;
    const Poly *k;
    bool bounded;        /* a term was replaced by a larger one */
    ClosedForms moments; /* E[X^0], E[X^1], ..., as far as they have been needed */
} Average;

/* Makes the moments known up to that order. The divisors of a Hypergeometric can be 0. */
static bool reach_moment(Average *average, size_t highest) {
    Arena *arena = average->arena;
    const Distribution *law = average->law;
    const Bindings state = average->draw->state;
    if (highest < average->moments.count)
        return true;
    if (highest > 0 && distribution_divides(law) &&
        (!average->draw->may_divide || law->kind == DIST_HYPERGEOMETRIC))
        return false;
    const Poly *const *scaled = distribution_scaled_moments(arena, law, highest);
    const ClosedForm *share = closed_of(arena, poly_integer(arena, average->k->ring, 1));
    average->moments = (ClosedForms){0};
    LIST_PUSH(arena, &average->moments, share);
    for (size_t j = 1; j <= highest; j++) {
        const Poly *divisor =
            state_poly(arena, average->model, state, distribution_divisor(arena, law, j));
        share = closed_mul(arena, share, closed_special(arena, SPECIAL_RECIPROCAL, divisor));
        LIST_PUSH(arena, &average->moments,
                  closed_times(arena, share, state_poly(arena, average->model, state, scaled[j])));
    }
    return true;
}

static const ClosedForm *mean_of_polynomial(Average *average, const Poly *p) {
    Arena *arena = average->arena;
    const size_t slot = average->draw->slot;
    const size_t degree = poly_degree_in(p, slot);
    if (!reach_moment(average, degree))
        return NULL;
    ClosedForm *mean = closed_zero(arena, p->ring);
    for (size_t j = 0; j <= degree; j++)
        closed_add_times(arena, mean, poly_coefficient(arena, p, slot, j),
                         average->moments.items[j]);
    return mean;
}

/* p with its slot k replaced by k + 1. */
static const Poly *at_next(const Average *average, const Poly *p) {
    return poly_substitute(average->arena, p, average->draw->slot,
                           poly_plus_integer(average->arena, average->k, 1));
}

/* The integral from 0 to k of the term of p that has k^power. */
static const Poly *integral_of_term(const Average *average, const Poly *p, size_t power) {
    Arena *arena = average->arena;
    const fmpq *share =
        rational_div(arena, rational_of(arena, 1), rational_of(arena, (slong)power + 1));
    return poly_mul(arena, poly_coefficient(arena, p, average->draw->slot, power),
                    poly_scale(arena, poly_pow(arena, average->k, power + 1), share));
}

static const Poly *integral(const Average *average, const Poly *p) {
    const Poly *sum = poly_zero(average->arena, p->ring);
    for (size_t power = 0; power <= poly_degree_in(p, average->draw->slot); power++)
        sum = poly_add(average->arena, sum, integral_of_term(average, p, power));
    return sum;
}

/* The Q with Q(0) = 0 and Q(k + 1) - Q(k) = p(k). The difference of the integral of p's leading
 * term has that same leading term, so each round lowers the degree of what is left. */
static const Poly *partial_sums(const Average *average, const Poly *p) {
    Arena *arena = average->arena;
    const Poly *sum = poly_zero(arena, p->ring);
    while (!poly_is_zero(p)) {
        const Poly *part = integral_of_term(average, p, poly_degree_in(p, average->draw->slot));
        sum = poly_add(arena, sum, part);
        p = poly_sub(arena, p, poly_sub(arena, at_next(average, part), part));
    }
    return sum;
}

/* (p(k) - p(0)) / k */
static const Poly *quotient_by_k(const Average *average, const Poly *p) {
    Arena *arena = average->arena;
    const size_t slot = average->draw->slot;
    const Poly *sum = poly_zero(arena, p->ring);
    for (size_t power = poly_degree_in(p, slot); power >= 1; power--)
        sum = poly_add(arena, poly_mul(arena, sum, average->k),
                       poly_coefficient(arena, p, slot, power));
    return sum;
}

/* p(max(0, k)) */
static const ClosedForm *at_positive_part(const Average *average, const Poly *p) {
    Arena *arena = average->arena;
    const size_t slot = average->draw->slot;
    const ClosedForm *positive = closed_special(arena, SPECIAL_MAX, average->k);
    ClosedForm *sum = closed_zero(arena, p->ring);
    for (size_t power = 0; power <= poly_degree_in(p, slot); power++)
        closed_add_times(arena, sum, poly_coefficient(arena, p, slot, power),
                         closed_pow(arena, positive, power));
    return sum;
}

/* The sum of p(j) H(j)^power over 0 <= j < k, for every integer k. With Q the partial sums of p and
 * u(k) = Q(k) / k, summation by parts gives Q(k) H(k)^power less the sum of
 *
 *   u(j + 1)                                  for the power 1,
 *   2 u(j + 1) H(j) + u(j + 1) / (j + 1)      for the power 2.
 *
 * The last fraction is a polynomial plus u(0) / (j + 1), which sums to u(0) H(k). */
static const ClosedForm *harmonic_sums(const Average *average, const Poly *p, size_t power) {
    assert(power == 1 || power == 2);
    Arena *arena = average->arena;
    const Poly *q = partial_sums(average, p);
    const Poly *u = quotient_by_k(average, q);
    const ClosedForm *harmonic = closed_special(arena, SPECIAL_HARMONIC, average->k);
    const Poly *polynomial_part = at_next(average, power == 1 ? u : quotient_by_k(average, u));
    const ClosedForm *sum =
        closed_sub(arena, closed_times(arena, closed_pow(arena, harmonic, power), q),
                   at_positive_part(average, partial_sums(average, polynomial_part)));
    if (power == 1)
        return sum;
    const Poly *twice = poly_scale(arena, at_next(average, u), rational_of(arena, 2));
    sum = closed_sub(arena, sum, harmonic_sums(average, twice, 1));
    return closed_sub(
        arena, sum,
        closed_times(arena, harmonic, poly_coefficient(arena, u, average->draw->slot, 0)));
}

/* The sum up to but without k, or the integral up to k, of p(j) special(j). Either special is 0 up
 * to j = 0. NULL where there is no rule. */
static const ClosedForm *accumulate(const Average *average, const Poly *p, const Special *special) {
    const bool discrete = average->law->kind == DIST_UNIFORM_INT;
    if (special->kind == SPECIAL_HARMONIC)
        return discrete && special->power <= 2 ? harmonic_sums(average, p, special->power) : NULL;
    if (special->kind != SPECIAL_MAX)
        return NULL;
    p = poly_mul(average->arena, p, poly_pow(average->arena, average->k, special->power));
    return at_positive_part(average, discrete ? partial_sums(average, p) : integral(average, p));
}

/* Whether the argument e of a special is uniform where the draw is: on an interval of constant
 * length, or else on consecutive integers whose number may be divided by. */
static bool is_uniform(const Average *average, const Poly *e, const fmpq *slope) {
    const Distribution *law = average->law;
    if (!slope || fmpq_is_zero(slope))
        return false;
    if (law->kind == DIST_UNIFORM) /* equal ends would have made it a Disc, in law_of_constants */
        return law->constants != NULL;
    return law->kind == DIST_UNIFORM_INT && fmpq_is_pm1(slope) &&
           poly_is_integer_on(e, average->integers) &&
           (law->constants || average->draw->may_divide);
}

/* e at the least or the greatest value of a uniform draw. */
static const Poly *at_end(const Average *average, const Poly *e, bool greatest) {
    const Ratio end = average->law->arguments.items[greatest ? 1 : 0];
    assert(fmpq_mpoly_is_one(end.denominator->terms, end.denominator->ring->context));
    return poly_substitute(
        average->arena, e, average->draw->slot,
        state_poly(average->arena, average->model, average->draw->state, end.numerator));
}

/* The mean of p * special(e), where e is linear in the draw. The slot changes its meaning from the
 * draw to e, which runs from `low` to `high`. */
static const ClosedForm *mean_with_special(const Average *average, const Poly *p,
                                           const Special *special) {
    Arena *arena = average->arena;
    const size_t slot = average->draw->slot;
    const Poly *e = special->argument;
    const fmpq *slope = poly_slope(arena, e, slot);
    if (!is_uniform(average, e, slope))
        return NULL;
    const ClosedForm *total = accumulate(
        average, poly_substitute(arena, p, slot, poly_solve(arena, e, slot, average->k)), special);
    if (!total)
        return NULL;
    const Poly *low = at_end(average, e, fmpq_sgn(slope) < 0);
    const Poly *high = at_end(average, e, fmpq_sgn(slope) > 0);
    if (average->law->kind == DIST_UNIFORM_INT)
        high = poly_plus_integer(arena, high, 1);
    assert(average->law->kind == DIST_UNIFORM_INT || !poly_equal(low, high));
    return closed_mul(arena,
                      closed_sub(arena, closed_substitute(arena, total, slot, high),
                                 closed_substitute(arena, total, slot, low)),
                      closed_special(arena, SPECIAL_RECIPROCAL, poly_sub(arena, high, low)));
}

/* Whether e is linear in a uniform draw, and its least value is a constant of at least 0. */
static bool is_never_negative(const Average *average, const Poly *e) {
    const fmpq *slope = poly_slope(average->arena, e, average->draw->slot);
    if (!is_uniform(average, e, slope))
        return false;
    const Poly *least = at_end(average, e, fmpq_sgn(slope) < 0);
    return poly_is_constant(least) && fmpq_sgn(poly_constant_term(average->arena, least)) >= 0;
}

/* Whether p is a polynomial in a and b without a negative coefficient. The draw's slot comes to
 * stand for a, and another variable of b for b. */
static bool is_positive_in(const Average *average, const Poly *p, const Poly *a, const Poly *b) {
    Arena *arena = average->arena;
    const size_t slot = average->draw->slot;
    const Poly *drawn = poly_solve(arena, a, slot, average->k);
    p = poly_substitute(arena, p, slot, drawn);
    b = poly_substitute(arena, b, slot, drawn);
    VarSet coordinates = varset_with(NO_VARIABLES, slot);
    const size_t other = varset_next(varset_without(poly_variables(b), slot), 0);
    if (other < MAX_SLOTS && poly_degree(b) == 1) {
        p = poly_substitute(arena, p, other,
                            poly_solve(arena, b, other, poly_variable(arena, p->ring, other)));
        coordinates = varset_with(coordinates, other);
    }
    bool positive = varset_within(poly_variables(p), coordinates);
    fmpq *coefficient = rationals_new(arena, 1);
    Exponents exponents;
    for (size_t i = 0; positive && i < poly_length(p); i++) {
        poly_term(coefficient, &exponents, p, i);
        positive = fmpq_sgn(coefficient) > 0;
    }
    return positive;
}

/* Two calls on the two sides of a pivot give p H(a) H(b), whose sum is no closed form. Where p >= 0
 * that is at most p (H(a)^2 + H(b)^2)/2, and not much less. */
static const ClosedForm *mean_with_two(Average *average, const Poly *p, const Special pair[2]) {
    Arena *arena = average->arena;
    const ClosedForm *sum = closed_zero(arena, p->ring);
    for (size_t i = 0; i < 2; i++)
        if (pair[i].kind != SPECIAL_HARMONIC || pair[i].power != 1 ||
            !is_never_negative(average, pair[i].argument))
            return NULL;
    if (!is_positive_in(average, p, pair[0].argument, pair[1].argument))
        return NULL;
    const Poly *half =
        poly_scale(arena, p, rational_div(arena, rational_of(arena, 1), rational_of(arena, 2)));
    for (size_t i = 0; sum && i < 2; i++) {
        const ClosedForm *mean =
            mean_with_special(average, half, &(Special){SPECIAL_HARMONIC, pair[i].argument, 2});
        sum = mean ? closed_add(arena, sum, mean) : NULL;
    }
    average->bounded = true;
    return sum;
}

static const ClosedForm *mean_of_term(Average *average, const ClosedTerm *term) {
    Arena *arena = average->arena;
    Specials varying = {0};
    Specials fixed = {0};
    for (size_t i = 0; i < term->specials.count; i++) {
        const Special special = term->specials.items[i];
        Specials *list = poly_degree_in(special.argument, average->draw->slot) ? &varying : &fixed;
        LIST_PUSH(arena, list, special);
    }
    const ClosedForm *mean = NULL;
    if (varying.count == 0)
        mean = mean_of_polynomial(average, term->coefficient);
    else if (varying.count == 1)
        mean = mean_with_special(average, term->coefficient, varying.items);
    else if (varying.count == 2)
        mean = mean_with_two(average, term->coefficient, varying.items);
    ClosedForm *factor = closed_zero(arena, average->k->ring);
    closed_push(arena, factor, poly_integer(arena, factor->ring, 1), fixed);
    return mean ? closed_mul(arena, mean, factor) : NULL;
}

const ClosedForm *average_over(Arena *arena, bool *bounded, const Model *model, const Draw *draw,
                               VarSet integers, const ClosedForm *f) {
    const Statement *statement = model->graph->locations.items[draw->location].statement;
    Average average = {.arena = arena,
                       .model = model,
                       .draw = draw,
                       .integers = varset_union(integers, draw->integers),
                       .law = &statement->distribution,
                       .k = poly_variable(arena, f->ring, draw->slot)};
    const Poly *one = poly_integer(arena, f->ring, 1);
    ClosedForm *sum = closed_zero(arena, f->ring);
    for (size_t t = 0; t < f->terms.count; t++) {
        const ClosedForm *mean = mean_of_term(&average, &f->terms.items[t]);
        if (!mean)
            return NULL;
        closed_add_times(arena, sum, one, mean);
    }
    *bounded |= average.bounded;
    return sum;
}
