#include "engine/proof/drift_bounds.h"

#include "engine/algebra/outward.h"

#include <assert.h>

enum {
    EXACT_BITS = 512,   /* a power of z is exact up to about this size */
    NUMBER_DIGITS = 12, /* of a rounded bound */
    FORMULA_DIGITS = 4, /* of a formula's coefficients */
    SHORT_BITS = 14     /* the argument of a logarithm gets whole coefficients up to this size */
};

static const fmpq *reciprocal(Arena *arena, const fmpq *nonzero) {
    return rational_div(arena, rational_of(arena, 1), nonzero);
}

/* z^(cost / period) if the exponent is whole and the result short; otherwise NULL. */
static const fmpq *exact_growth(Arena *arena, DriftRate rate, const fmpq *cost) {
    const fmpq *exponent = rational_div(arena, cost, rate.period);
    const ulong most = FLINT_MAX(1, EXACT_BITS / fmpq_height_bits(rate.z));
    if (!rational_is_integer(exponent) || fmpq_cmp_ui(exponent, most) > 0)
        return NULL;
    return rational_pow(arena, rate.z, fmpz_get_ui(fmpq_numref(exponent)));
}

/* ln z, rounded as asked. For a z very near 1, the ends of 1 - 1/z <= ln z <= z - 1 are closer. */
static const fmpq *log_of(Arena *arena, const fmpq *z, Rounding rounding) {
    if (rounding == ROUND_DOWN)
        return rational_neg(arena, log_of(arena, reciprocal(arena, z), ROUND_UP));
    const fmpq *tangent = rational_sub(arena, z, rational_of(arena, 1));
    const fmpq *logarithm = outward_log(arena, z);
    return fmpq_cmp(tangent, logarithm) < 0 ? tangent : logarithm;
}

const fmpq *drift_growth(Arena *arena, DriftRate rate, const fmpq *cost) {
    assert(!rate.scale && fmpq_sgn(cost) >= 0);
    const fmpq *exact = exact_growth(arena, rate, cost);
    if (exact)
        return exact;
    const fmpq *exponent = rational_mul(arena, log_of(arena, rate.z, ROUND_UP),
                                        rational_div(arena, cost, rate.period));
    const fmpq *excess = outward_expm1(arena, exponent, ROUND_UP);
    return excess ? rational_add(arena, rational_of(arena, 1),
                                 rational_shorten(arena, excess, NUMBER_DIGITS, ROUND_UP))
                  : NULL;
}

DriftBounds drift_bounds(Arena *arena, const Rounds *rounds, const Drift *drift) {
    const fmpq *inputs = program_start(arena, rounds->invariant->graph->program);
    const DriftRate rate = drift->rate;
    const fmpq *theta = rate.scale
                            ? reciprocal(arena, poly_evaluate(arena, rate.scale, inputs))
                            : rational_div(arena, log_of(arena, rate.z, ROUND_DOWN), rate.period);
    assert(fmpq_sgn(theta) > 0);
    return (DriftBounds){rounds, *drift, poly_evaluate(arena, drift->bodies[0], inputs), theta,
                         rational_add(arena, rounds->cost, rounds->costs.once)};
}

const fmpq *drift_tail(Arena *arena, const DriftBounds *bounds, const fmpq *deadline) {
    const DriftCosts *costs = &bounds->rounds->costs;
    const fmpq *repeating = rational_sub(arena, deadline, costs->once);
    if (fmpq_sgn(repeating) <= 0)
        return rational_of(arena, 1);
    if (fmpq_sgn(bounds->start) <= 0)
        return rational_of(arena, 0);
    if (costs->unit)
        repeating = rational_round_to(arena, repeating, costs->unit, ROUND_UP);

    /* So much is paid already when the round that reaches the deadline begins. */
    const fmpq *paid = rational_sub(arena, repeating, bounds->rounds->cost);
    if (fmpq_sgn(paid) <= 0)
        return bounds->start;
    const DriftRate rate = bounds->drift.rate;
    const fmpq *growth = rate.scale ? NULL : exact_growth(arena, rate, paid);
    if (growth)
        return rational_div(arena, bounds->start, growth);
    const fmpq *exponent = rational_sub(arena, outward_log(arena, bounds->start),
                                        rational_mul(arena, bounds->theta, paid));
    return fmpq_sgn(exponent) < 0 ? outward_exp(arena, exponent) : rational_of(arena, 1);
}

/* E[(a + b Y)^k] for an exponential Y is a^k + k b E[(a + b Y)^(k - 1)], by parts. */
const fmpq *drift_moment(Arena *arena, const DriftBounds *bounds, size_t order) {
    if (fmpq_sgn(bounds->start) <= 0)
        return rational_pow(arena, bounds->rounds->costs.once, order);
    const fmpq *b =
        rational_shorten(arena, reciprocal(arena, bounds->theta), NUMBER_DIGITS, ROUND_UP);
    fmpq *sum = rational_copy(arena, bounds->delay);
    if (fmpq_cmp_ui(bounds->start, 1) > 0)
        fmpq_addmul(sum, b, outward_log(arena, bounds->start));
    const fmpq *a = rational_shorten(arena, sum, NUMBER_DIGITS, ROUND_UP);
    const fmpq *moment = rational_of(arena, 1);
    for (size_t k = 1; k <= order; k++) {
        fmpq *next = rational_pow(arena, a, k);
        fmpq_addmul(next, rational_mul(arena, rational_of(arena, (slong)k), b), moment);
        moment = rational_shorten(arena, next, NUMBER_DIGITS, ROUND_UP);
    }
    return moment;
}

/* The logarithm of a polynomial that is at least 1 at all inputs. If that is a power of an input
 * that is never negative, then the input is at least 1 too, and the exponent comes out in front. */
static const ClosedForm *logarithm_of(Arena *arena, const Invariant *invariant, const Poly *p) {
    const size_t input = varset_next(poly_variables(p), 0);
    const Poly *base = poly_variable(arena, p->ring, input);
    const size_t exponent = poly_degree(p);
    bool is_power = poly_equal(p, poly_pow(arena, base, exponent));
    const Regions regions = invariant_regions(arena, invariant, 0, USE_ALL);
    for (size_t i = 0; is_power && i < regions.count; i++) {
        const fmpq *least = region_limit(arena, regions.items[i], input, false);
        is_power = least && fmpq_sgn(least) >= 0;
    }
    return closed_scale(arena, closed_special(arena, SPECIAL_LOG, is_power ? base : p),
                        rational_of(arena, is_power ? (slong)exponent : 1));
}

/* At least ln max(1, V(start)), as a logarithm plus *constant. A factor that V(start) is never
 * less than can be taken out of it, and the argument stays at least 1. */
static const ClosedForm *start_logarithm(Arena *arena, const fmpq **constant,
                                         const DriftBounds *bounds) {
    const Drift *drift = &bounds->drift;
    const Poly *start = drift->bodies[0];
    *constant = rational_of(arena, 0);
    if (poly_is_constant(start)) {
        const fmpq *value = poly_constant_term(arena, start);
        if (fmpq_cmp_ui(value, 1) > 0)
            *constant = outward_log(arena, value);
        return closed_zero(arena, start->ring);
    }
    if (!drift->least_start)
        return closed_special(arena, SPECIAL_LOG_PLUS, start);
    fmpq *content = rationals_new(arena, 1);
    fmpq_abs(content, start->terms->content);
    const Poly *whole = poly_scale(arena, start, reciprocal(arena, content));
    if (fmpq_is_one(content) || fmpq_cmp(content, drift->least_start) > 0 ||
        poly_bits(whole) > SHORT_BITS)
        return logarithm_of(arena, bounds->rounds->invariant, start);
    *constant = outward_log(arena, content);
    return logarithm_of(arena, bounds->rounds->invariant, whole);
}

/* No logarithm is negative here, so a coefficient that is a number may be rounded up. */
static const ClosedForm *shortened(Arena *arena, const ClosedForm *f) {
    ClosedForm *sum = closed_zero(arena, f->ring);
    for (size_t t = 0; t < f->terms.count; t++) {
        const Poly *coefficient = f->terms.items[t].coefficient;
        if (poly_is_constant(coefficient))
            coefficient =
                poly_constant(arena, f->ring,
                              rational_shorten(arena, poly_constant_term(arena, coefficient),
                                               FORMULA_DIGITS, ROUND_UP));
        closed_push(arena, sum, coefficient, f->terms.items[t].specials);
    }
    return sum;
}

/* As drift_moment, with a and b in the inputs. Both are at least 0, so they may be rounded up. */
const ClosedForm *drift_formula(Arena *arena, const DriftBounds *bounds, size_t order) {
    if (bounds->rounds->shape.pinned)
        return NULL;
    const Ring *ring = bounds->drift.bodies[0]->ring;
    const Poly *b = bounds->drift.rate.scale;
    if (!b)
        b = poly_constant(
            arena, ring,
            rational_shorten(arena, reciprocal(arena, bounds->theta), FORMULA_DIGITS, ROUND_UP));
    const fmpq *constant;
    const ClosedForm *logarithm = start_logarithm(arena, &constant, bounds);
    Poly *offset = poly_constant(arena, ring, bounds->delay);
    fmpq *size = rationals_new(arena, 1);
    fmpq_abs(size, b->terms->content);
    poly_add_scaled(
        offset,
        rational_shorten(arena, rational_mul(arena, constant, size), FORMULA_DIGITS, ROUND_UP),
        poly_scale(arena, b, reciprocal(arena, size)));
    const ClosedForm *a =
        closed_add(arena, closed_times(arena, logarithm, b), closed_of(arena, offset));
    const ClosedForm *power = closed_of(arena, poly_integer(arena, ring, 1));
    const ClosedForm *moment = power;
    for (size_t k = 1; k <= order; k++) {
        power = closed_mul(arena, power, a);
        moment = closed_add(
            arena, power,
            closed_times(arena, moment, poly_scale(arena, b, rational_of(arena, (slong)k))));
    }
    return shortened(arena, moment);
}
