#include "engine/graph/distribution.h"

#include <assert.h>

fmpq *ratio_evaluate(Arena *arena, Ratio ratio, const fmpq *point) {
    fmpq *value = poly_evaluate(arena, ratio.numerator, point);
    if (!poly_is_constant(ratio.denominator))
        fmpq_div(value, value, poly_evaluate(arena, ratio.denominator, point));
    return value;
}

const Distribution *distribution_at(Arena *arena, const Distribution *distribution,
                                    const fmpq *point) {
    if (distribution->constants)
        return distribution;
    const Ratios arguments = distribution->arguments;
    const fmpq **values = NEW(arena, const fmpq *, arguments.count);
    for (size_t i = 0; i < arguments.count; i++)
        values[i] = ratio_evaluate(arena, arguments.items[i], point);
    Distribution *result = NEW(arena, Distribution, 1);
    *result = law_of_constants(arena, arguments.items[0].numerator->ring, distribution->kind,
                               values, arguments.count);
    return result;
}

VarSet distribution_reads(const Distribution *distribution) {
    VarSet reads = NO_VARIABLES;
    for (size_t i = 0; !distribution->constants && i < distribution->arguments.count; i++) {
        const Ratio argument = distribution->arguments.items[i];
        reads = varset_union(reads, poly_variables(argument.numerator));
        reads = varset_union(reads, poly_variables(argument.denominator));
    }
    return reads;
}

/* NULL where it depends on the state. */
static const fmpq *constant_argument(Arena *arena, const Distribution *law, size_t index) {
    return law->constants ? law->constants[index]
                          : ratio_constant(arena, law->arguments.items[index]);
}

void distribution_range(Arena *arena, const fmpq **low, const fmpq **high,
                        const Distribution *distribution) {
    const fmpq *const *constants = distribution->constants;
    *low = rational_of(arena, 0);
    *high = NULL;
    switch (distribution->kind) {
    case DIST_UNIFORM:
    case DIST_UNIFORM_INT:
        *low = constant_argument(arena, distribution, 0);
        *high = constant_argument(arena, distribution, 1);
        break;
    case DIST_BINOMIAL:
        *high = constant_argument(arena, distribution, 0);
        break;
    case DIST_DISCRETE:
        *low = *high = constants[0];
        for (size_t i = 2; i < distribution->arguments.count; i += 2) {
            *low = fmpq_cmp(constants[i], *low) < 0 ? constants[i] : *low;
            *high = fmpq_cmp(constants[i], *high) > 0 ? constants[i] : *high;
        }
        break;
    case DIST_GEOMETRIC:
        *low = constant_argument(arena, distribution, 1);
        break;
    case DIST_NORMAL:
        *low = NULL;
        break;
    case DIST_HYPERGEOMETRIC:
        for (size_t i = 0; i < 3; i++) { /* each argument is an upper limit */
            const fmpq *limit = constant_argument(arena, distribution, i);
            if (limit && (!*high || fmpq_cmp(limit, *high) < 0))
                *high = limit;
        }
        if (constants)
            *low = law_least_marked(arena, constants);
        break;
    case DIST_EXPONENTIAL:
    case DIST_POISSON:
        break;
    }
}

/* That value >= limit, or value <= limit if `upper`. */
static const Pred *limited_by(Arena *arena, const Poly *value, Ratio limit, bool upper) {
    const Poly *excess =
        poly_sub(arena, poly_mul(arena, value, limit.denominator), limit.numerator);
    return pred_compare(arena, PRED_GE, upper ? poly_neg(arena, excess) : excess);
}

/* A stored quotient is Unif(a/b, a/b) with b > 0, so it is at least 0 where a is. Its limits imply
 * that, but not linearly. */
static const Pred *quotient_sign(Arena *arena, const Poly *value, Ratio low, Ratio high) {
    if (poly_is_constant(low.denominator) || !poly_equal(low.numerator, high.numerator) ||
        !poly_equal(low.denominator, high.denominator))
        return &PRED_TRUE;
    const Pred *cases[] = {pred_compare(arena, PRED_GT, poly_neg(arena, low.numerator)),
                           pred_compare(arena, PRED_GE, value)};
    return pred_junction(arena, PRED_OR, (Preds){cases, COUNT_OF(cases), 0});
}

const Pred *distribution_support(Arena *arena, const Distribution *distribution,
                                 const Poly *value) {
    const fmpq *low;
    const fmpq *high;
    distribution_range(arena, &low, &high, distribution);
    const Pred *fixed = pred_between(arena, low, value, high);
    if (distribution->constants)
        return fixed;
    const Ratio *arguments = distribution->arguments.items;
    switch (distribution->kind) {
    case DIST_UNIFORM:
    case DIST_UNIFORM_INT: {
        const Pred *parts[] = {limited_by(arena, value, arguments[0], false),
                               limited_by(arena, value, arguments[1], true),
                               quotient_sign(arena, value, arguments[0], arguments[1])};
        return pred_junction(arena, PRED_AND, (Preds){parts, COUNT_OF(parts), 0});
    }
    case DIST_BINOMIAL:
        return pred_and(arena, limited_by(arena, value, arguments[0], true), fixed);
    case DIST_HYPERGEOMETRIC: { /* the drawn items that are not marked are among items - marked */
        const Poly *both = poly_add(arena, arguments[1].numerator, arguments[2].numerator);
        const Ratio least = {poly_sub(arena, both, arguments[0].numerator),
                             arguments[0].denominator};
        const Pred *parts[] = {limited_by(arena, value, arguments[1], true),
                               limited_by(arena, value, arguments[2], true), fixed,
                               limited_by(arena, value, least, false)};
        return pred_junction(arena, PRED_AND, (Preds){parts, COUNT_OF(parts), 0});
    }
    default:
        return fixed;
    }
}

bool distribution_is_integer(const Distribution *distribution) {
    const DistributionKind kind = distribution->kind;
    for (size_t i = 0; kind == DIST_DISCRETE && i < distribution->arguments.count; i += 2)
        if (!rational_is_integer(distribution->constants[i]))
            return false;
    return kind != DIST_UNIFORM && kind != DIST_EXPONENTIAL && kind != DIST_NORMAL;
}

/* Pr(X = x + 1) / Pr(X = x), for a bounded law on consecutive integers that takes both values. */
static const fmpq *next_odds(Arena *arena, const Distribution *law, const fmpq *x) {
    const fmpq *const *arguments = law->constants;
    const fmpq *one = rational_of(arena, 1);
    const fmpq *next = rational_add(arena, x, one);
    if (law->kind == DIST_UNIFORM_INT)
        return one;
    if (law->kind == DIST_BINOMIAL) { /* (n - x) p / ((x + 1) (1 - p)) */
        const fmpq *p = arguments[1];
        return rational_div(arena, rational_mul(arena, rational_sub(arena, arguments[0], x), p),
                            rational_mul(arena, next, rational_sub(arena, one, p)));
    }
    /* (marked - x) (drawn - x) / ((x + 1) (items - marked - drawn + x + 1)) */
    assert(law->kind == DIST_HYPERGEOMETRIC);
    const fmpq *neither =
        rational_sub(arena, arguments[0], rational_add(arena, arguments[1], arguments[2]));
    return rational_div(arena,
                        rational_mul(arena, rational_sub(arena, arguments[1], x),
                                     rational_sub(arena, arguments[2], x)),
                        rational_mul(arena, next, rational_add(arena, neither, next)));
}

/* The `count` values from `low` on. Their weights follow from each other, and sum to 1. */
static Atoms consecutive_atoms(Arena *arena, const Distribution *law, const fmpq *low,
                               size_t count) {
    fmpq *weights = rationals_new(arena, count);
    fmpq *total = rationals_new(arena, 1);
    Atoms atoms = {0};
    fmpq_one(weights);
    for (size_t k = 0; k < count; k++) {
        const fmpq *value = rational_add(arena, low, rational_of(arena, (slong)k));
        LIST_PUSH(arena, &atoms, (Atom){value, weights + k});
        fmpq_add(total, total, weights + k);
        if (k + 1 < count)
            fmpq_mul(weights + k + 1, weights + k, next_odds(arena, law, value));
    }
    for (size_t k = 0; k < count; k++)
        fmpq_div(weights + k, weights + k, total);
    return atoms;
}

Atoms distribution_atoms(Arena *arena, const Distribution *distribution, size_t limit) {
    const fmpq *const *arguments = distribution->constants;
    Atoms atoms = {0};
    if (!arguments)
        return atoms;
    if (distribution->kind == DIST_DISCRETE) {
        const size_t count = distribution->arguments.count / 2;
        for (size_t i = 0; count <= limit && i < count; i++)
            LIST_PUSH(arena, &atoms, (Atom){arguments[2 * i], arguments[2 * i + 1]});
        return atoms;
    }
    const fmpq *low;
    const fmpq *high;
    distribution_range(arena, &low, &high, distribution);
    if (!high || !distribution_is_integer(distribution))
        return atoms;
    const fmpq *width = rational_sub(arena, high, low);
    if (fmpq_cmp_ui(width, limit) >= 0)
        return atoms;
    return consecutive_atoms(arena, distribution, low, fmpz_get_ui(fmpq_numref(width)) + 1);
}
