#include "engine/proof/table/expression.h"

#include <flint/ulong_extras.h>

Fraction fraction_of(const fmpq *number) {
    if (fmpq_height_bits(number) >= FLINT_BITS - 2)
        return NO_FRACTION;
    return (Fraction){fmpz_get_si(fmpq_numref(number)), fmpz_get_si(fmpq_denref(number))};
}

Fraction fraction_add(Fraction a, Fraction b) {
    if (a.denominator == 0 || b.denominator == 0)
        return NO_FRACTION;
    const int64_t common = a.denominator == b.denominator
                               ? a.denominator
                               : (int64_t)n_gcd((ulong)a.denominator, (ulong)b.denominator);
    Fraction sum;
    if (common == 0 || __builtin_mul_overflow(a.numerator, b.denominator / common, &a.numerator) ||
        __builtin_mul_overflow(b.numerator, a.denominator / common, &b.numerator) ||
        __builtin_add_overflow(a.numerator, b.numerator, &sum.numerator) ||
        __builtin_mul_overflow(a.denominator, b.denominator / common, &sum.denominator))
        return NO_FRACTION;
    return sum;
}

Fraction fraction_mul(Fraction a, Fraction b) {
    Fraction product;
    if (__builtin_mul_overflow(a.numerator, b.numerator, &product.numerator) ||
        __builtin_mul_overflow(a.denominator, b.denominator, &product.denominator))
        return NO_FRACTION;
    return product;
}

Fraction fraction_reduce(Fraction a) {
    if (a.denominator == 0)
        return NO_FRACTION;
    const ulong size = a.numerator < 0 ? -(ulong)a.numerator : (ulong)a.numerator;
    const int64_t common = (int64_t)n_gcd(size, (ulong)a.denominator);
    return (Fraction){a.numerator / common, a.denominator / common};
}

typedef struct {
    const fmpq *coefficient;
    int64_t scaled;       /* the coefficient times the expression's denominator */
    LIST(size_t) factors; /* each variable as often as its exponent says */
} Term;

struct Expression {
    Term *terms;
    size_t term_count;
    int64_t denominator; /* of all coefficients; 0 if that, or one of them, is too large */
};

const Expression *expression_new(Arena *arena, const Poly *poly) {
    Expression *expression = NEW(arena, Expression, 1);
    const size_t count = poly_length(poly);
    *expression = (Expression){NEW(arena, Term, count), count, 0};
    fmpq *coefficients = rationals_new(arena, count);
    Arena scratch = {0};
    fmpq *common = rational_of(&scratch, 1);
    Exponents exponents;
    for (size_t i = 0; i < count; i++) {
        Term *term = &expression->terms[i];
        poly_term(coefficients + i, &exponents, poly, i);
        term->coefficient = coefficients + i;
        fmpz_lcm(fmpq_numref(common), fmpq_numref(common), fmpq_denref(term->coefficient));
        for (size_t v = 0; v < poly->ring->slots; v++)
            for (ulong power = 0; power < exponents.of[v]; power++)
                LIST_PUSH(arena, &term->factors, v);
    }
    expression->denominator = fraction_of(common).numerator;
    for (size_t i = 0; i < count; i++) {
        const Fraction scaled = fraction_of(rational_mul(&scratch, coefficients + i, common));
        expression->terms[i].scaled = scaled.numerator;
        if (scaled.denominator == 0)
            expression->denominator = 0;
    }
    arena_clear(&scratch);
    return expression;
}

Fraction expression_fraction(const Expression *expression, const Value *state) {
    int64_t sum = 0;
    for (size_t i = 0; i < expression->term_count; i++) {
        const Term *term = &expression->terms[i];
        int64_t product = term->scaled;
        for (size_t f = 0; f < term->factors.count; f++) {
            const Value factor = state[term->factors.items[f]];
            if (!value_is_small(factor) || __builtin_mul_overflow(product, factor, &product))
                return NO_FRACTION;
        }
        if (__builtin_add_overflow(sum, product, &sum))
            return NO_FRACTION;
    }
    return (Fraction){sum, expression->denominator};
}

/* With one ray among its factors, a term is that ray times the product of the rest. */
static Extent term_number(fmpq *product, fmpq *factor, const Term *term, const Values *values,
                          const Value *state) {
    fmpq_set(product, term->coefficient);
    int sign = fmpq_sgn(product);
    Extent ray = EXTENT_POINT;
    for (size_t f = 0; f < term->factors.count; f++) {
        const Extent extent = value_read(factor, values, state[term->factors.items[f]]);
        fmpq_mul(product, product, factor);
        if (extent == EXTENT_POINT)
            sign *= fmpq_sgn(factor);
        else
            ray = ray == EXTENT_POINT ? extent : EXTENT_ANY;
    }
    return extent_of_multiple(ray, sign);
}

Extent expression_number(fmpq *number, const Expression *expression, const Values *values,
                         const Value *state) {
    fmpq_t product;
    fmpq_t factor;
    fmpq_init(product);
    fmpq_init(factor);
    fmpq_zero(number);
    Extent extent = EXTENT_POINT;
    for (size_t i = 0; i < expression->term_count; i++) {
        const Extent part = term_number(product, factor, &expression->terms[i], values, state);
        extent = extent_of_sum(extent, part);
        fmpq_add(number, number, product);
    }
    fmpq_clear(product);
    fmpq_clear(factor);
    return extent;
}

Value expression_value(const Expression *expression, Values *values, const Value *state) {
    const Fraction quick = expression_fraction(expression, state);
    if (quick.denominator == 1 && value_is_small(quick.numerator))
        return quick.numerator;
    fmpq_t number;
    fmpq_init(number);
    const Extent extent = expression_number(number, expression, values, state);
    const Value value = value_of(values, extent, number);
    fmpq_clear(number);
    return value;
}

/* Sets of signs. */
enum { NEGATIVE = 1, ZERO = 2, POSITIVE = 4, ALL_SIGNS = 7 };

static unsigned sign_of(int64_t number) {
    if (number == 0)
        return ZERO;
    return number > 0 ? POSITIVE : NEGATIVE;
}

static unsigned possible_signs(const Expression *expression, const Values *values,
                               const Value *state) {
    const Fraction quick = expression_fraction(expression, state);
    if (quick.denominator != 0)
        return sign_of(quick.numerator);
    fmpq_t number;
    fmpq_init(number);
    const Extent extent = expression_number(number, expression, values, state);
    const unsigned sign = sign_of(fmpq_sgn(number));
    fmpq_clear(number);
    if (extent == EXTENT_POINT)
        return sign;
    if (extent == EXTENT_AT_LEAST && sign != NEGATIVE)
        return sign | POSITIVE;
    if (extent == EXTENT_AT_MOST && sign != POSITIVE)
        return sign | NEGATIVE;
    return ALL_SIGNS;
}

struct Test {
    const Expression *gap; /* of a comparison, which passes at these signs */
    unsigned passing;
    Verdict decisive; /* of a junction: the verdict of one part that settles it */
    LIST(const Test *) parts;
};

const Test *test_new(Arena *arena, const Pred *pred) {
    static const unsigned PASSING[] = {[PRED_GE] = ZERO | POSITIVE,
                                       [PRED_GT] = POSITIVE,
                                       [PRED_EQ] = ZERO,
                                       [PRED_NE] = NEGATIVE | POSITIVE};
    Test *test = NEW(arena, Test, 1);
    if (pred->kind != PRED_AND && pred->kind != PRED_OR) {
        test->gap = expression_new(arena, pred->poly);
        test->passing = PASSING[pred->kind];
        return test;
    }
    test->decisive = pred->kind == PRED_OR ? VERDICT_TRUE : VERDICT_FALSE;
    for (size_t i = 0; i < pred->parts.count; i++)
        LIST_PUSH(arena, &test->parts, test_new(arena, pred->parts.items[i]));
    return test;
}

Verdict test_verdict(const Test *test, const Values *values, const Value *state) {
    if (test->gap) {
        const unsigned signs = possible_signs(test->gap, values, state);
        if ((signs & test->passing) == 0)
            return VERDICT_FALSE;
        return (signs & ~test->passing) == 0 ? VERDICT_TRUE : VERDICT_OPEN;
    }
    Verdict verdict = test->decisive == VERDICT_TRUE ? VERDICT_FALSE : VERDICT_TRUE;
    for (size_t i = 0; i < test->parts.count; i++) {
        const Verdict part = test_verdict(test->parts.items[i], values, state);
        if (part == test->decisive)
            return part;
        if (part == VERDICT_OPEN)
            verdict = VERDICT_OPEN;
    }
    return verdict;
}

static size_t degree_in(const Expression *expression, size_t variable) {
    size_t degree = 0;
    for (size_t i = 0; i < expression->term_count; i++) {
        const Term *term = &expression->terms[i];
        size_t power = 0;
        for (size_t f = 0; f < term->factors.count; f++)
            power += term->factors.items[f] == variable;
        degree = FLINT_MAX(degree, power);
    }
    return degree;
}

/* A gap that is linear in the variable has, between two ends, only the signs between theirs. */
bool test_is_steady(const Test *test, const Values *values, Value *state, size_t variable,
                    Value low, Value high) {
    for (size_t i = 0; i < test->parts.count; i++)
        if (!test_is_steady(test->parts.items[i], values, state, variable, low, high))
            return false;
    const size_t degree = test->gap && low != high ? degree_in(test->gap, variable) : 0;
    if (degree != 1)
        return degree == 0;
    state[variable] = high;
    unsigned signs = possible_signs(test->gap, values, state);
    state[variable] = low;
    signs |= possible_signs(test->gap, values, state);
    if (signs == (NEGATIVE | POSITIVE))
        signs = ALL_SIGNS;
    return (signs & test->passing) == 0 || (signs & ~test->passing) == 0;
}
