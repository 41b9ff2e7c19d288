#include "engine/algebra/closed_form.h"

#include "engine/algebra/bindings.h"

#include <assert.h>

/* H of a constant is replaced by its value up to the first, and is evaluated exactly up to the
 * second. */
enum { LARGEST_FOLDED_HARMONIC = 4, LARGEST_EXACT_HARMONIC = 100, PRECISION = 96 };

static int compare_specials(const Special *a, const Special *b) {
    if (a->kind != b->kind)
        return a->kind < b->kind ? -1 : 1;
    return fmpq_mpoly_cmp(b->argument->terms, a->argument->terms, a->argument->ring->context);
}

bool special_same(const Special *a, const Special *b) {
    return a->kind == b->kind && poly_equal(a->argument, b->argument);
}

static bool same_product(Specials a, Specials b) {
    for (size_t i = 0; a.count == b.count && i < a.count; i++)
        if (a.items[i].power != b.items[i].power || !special_same(&a.items[i], &b.items[i]))
            return false;
    return a.count == b.count;
}

/* The place of a special in a sorted list. If it was not there, it is added with the power 0. */
static Special *find_or_insert(Arena *arena, Specials *list, Special special) {
    size_t at = 0;
    while (at < list->count && compare_specials(&list->items[at], &special) < 0)
        at++;
    if (at < list->count && special_same(&list->items[at], &special))
        return &list->items[at];
    special.power = 0;
    LIST_PUSH(arena, list, special);
    for (size_t i = list->count - 1; i > at; i--)
        list->items[i] = list->items[i - 1];
    list->items[at] = special;
    return &list->items[at];
}

static bool is_logarithm(SpecialKind kind) {
    return kind == SPECIAL_LOG || kind == SPECIAL_LOG_PLUS;
}

/* The value of a special whose argument is constant, where that is a short rational; or NULL. */
static const fmpq *folded_value(Arena *arena, const Special *special) {
    if (!poly_is_constant(special->argument))
        return NULL;
    const fmpq *argument = poly_constant_term(arena, special->argument);
    if ((special->kind == SPECIAL_HARMONIC && fmpq_cmp_si(argument, LARGEST_FOLDED_HARMONIC) > 0) ||
        (is_logarithm(special->kind) && fmpq_cmp_si(argument, 1) > 0))
        return NULL;
    return special_evaluate(arena, special->kind, argument, ROUND_UP);
}

void closed_push(Arena *arena, ClosedForm *sum, const Poly *coefficient, Specials specials) {
    Specials sorted = {0};
    for (size_t i = 0; i < specials.count; i++) {
        const Special *special = &specials.items[i];
        assert(special->power > 0);
        const fmpq *value = folded_value(arena, special);
        if (value)
            coefficient =
                poly_scale(arena, coefficient, rational_pow(arena, value, special->power));
        else
            find_or_insert(arena, &sorted, *special)->power += special->power;
    }
    size_t at = 0;
    while (at < sum->terms.count && !same_product(sum->terms.items[at].specials, sorted))
        at++;
    if (at == sum->terms.count)
        LIST_PUSH(arena, &sum->terms, (ClosedTerm){coefficient, sorted});
    else
        sum->terms.items[at].coefficient =
            poly_add(arena, sum->terms.items[at].coefficient, coefficient);
    if (poly_is_zero(sum->terms.items[at].coefficient))
        sum->terms.items[at] = sum->terms.items[--sum->terms.count];
}

ClosedForm *closed_zero(Arena *arena, const Ring *ring) {
    ClosedForm *f = NEW(arena, ClosedForm, 1);
    f->ring = ring;
    return f;
}

ClosedForm *closed_of(Arena *arena, const Poly *p) {
    ClosedForm *f = closed_zero(arena, p->ring);
    closed_push(arena, f, p, (Specials){0});
    return f;
}

ClosedForm *closed_special(Arena *arena, SpecialKind kind, const Poly *argument) {
    ClosedForm *f = closed_zero(arena, argument->ring);
    Special special = {kind, argument, 1};
    closed_push(arena, f, poly_integer(arena, f->ring, 1), (Specials){&special, 1, 1});
    return f;
}

ClosedForm *closed_copy(Arena *arena, const ClosedForm *f) {
    ClosedForm *copy = closed_zero(arena, f->ring);
    for (size_t t = 0; t < f->terms.count; t++) {
        const ClosedTerm *term = &f->terms.items[t];
        Specials specials = {0};
        for (size_t i = 0; i < term->specials.count; i++) {
            Special special = term->specials.items[i];
            special.argument = poly_copy(arena, special.argument);
            LIST_PUSH(arena, &specials, special);
        }
        LIST_PUSH(arena, &copy->terms, (ClosedTerm){poly_copy(arena, term->coefficient), specials});
    }
    return copy;
}

void closed_add_times(Arena *arena, ClosedForm *sum, const Poly *factor, const ClosedForm *f) {
    assert(sum != f);
    const bool is_one = fmpq_mpoly_is_one(factor->terms, factor->ring->context);
    for (size_t t = 0; t < f->terms.count; t++) {
        const ClosedTerm *term = &f->terms.items[t];
        closed_push(arena, sum,
                    is_one ? term->coefficient : poly_mul(arena, factor, term->coefficient),
                    term->specials);
    }
}

ClosedForm *closed_times(Arena *arena, const ClosedForm *f, const Poly *factor) {
    ClosedForm *product = closed_zero(arena, f->ring);
    closed_add_times(arena, product, factor, f);
    return product;
}

ClosedForm *closed_scale(Arena *arena, const ClosedForm *f, const fmpq *factor) {
    return closed_times(arena, f, poly_constant(arena, f->ring, factor));
}

static ClosedForm *add_multiple(Arena *arena, const ClosedForm *a, slong factor,
                                const ClosedForm *b) {
    ClosedForm *sum = closed_zero(arena, a->ring);
    for (size_t t = 0; t < a->terms.count; t++)
        LIST_PUSH(arena, &sum->terms, a->terms.items[t]);
    closed_add_times(arena, sum, poly_integer(arena, a->ring, factor), b);
    return sum;
}

ClosedForm *closed_add(Arena *arena, const ClosedForm *a, const ClosedForm *b) {
    return add_multiple(arena, a, 1, b);
}

ClosedForm *closed_sub(Arena *arena, const ClosedForm *a, const ClosedForm *b) {
    return add_multiple(arena, a, -1, b);
}

ClosedForm *closed_mul(Arena *arena, const ClosedForm *a, const ClosedForm *b) {
    ClosedForm *product = closed_zero(arena, a->ring);
    for (size_t s = 0; s < a->terms.count; s++) {
        for (size_t t = 0; t < b->terms.count; t++) {
            const ClosedTerm *left = &a->terms.items[s];
            const ClosedTerm *right = &b->terms.items[t];
            Specials both = left->specials;
            both.capacity = 0; /* the items are shared, so a push must copy them */
            for (size_t i = 0; i < right->specials.count; i++)
                LIST_PUSH(arena, &both, right->specials.items[i]);
            closed_push(arena, product, poly_mul(arena, left->coefficient, right->coefficient),
                        both);
        }
    }
    return product;
}

ClosedForm *closed_pow(Arena *arena, const ClosedForm *f, size_t exponent) {
    ClosedForm *power = closed_of(arena, poly_integer(arena, f->ring, 1));
    for (size_t k = 0; k < exponent; k++)
        power = closed_mul(arena, power, f);
    return power;
}

ClosedForm *closed_map(Arena *arena, const Ring *ring, const ClosedForm *f, PolyMap *map,
                       const void *context) {
    ClosedForm *result = closed_zero(arena, ring);
    for (size_t t = 0; t < f->terms.count; t++) {
        const ClosedTerm *term = &f->terms.items[t];
        Specials specials = {0};
        for (size_t i = 0; i < term->specials.count; i++) {
            Special special = term->specials.items[i];
            special.argument = map(arena, special.argument, context);
            LIST_PUSH(arena, &specials, special);
        }
        closed_push(arena, result, map(arena, term->coefficient, context), specials);
    }
    return result;
}

static const Poly *substituted(Arena *arena, const Poly *p, const void *context) {
    const Binding *binding = context;
    return poly_substitute(arena, p, binding->variable, binding->value);
}

ClosedForm *closed_substitute(Arena *arena, const ClosedForm *f, size_t variable,
                              const Poly *value) {
    return closed_map(arena, f->ring, f, substituted, &(Binding){variable, value});
}

ClosedForm *closed_replace(Arena *arena, const ClosedForm *f, const Special *special,
                           const ClosedForm *value) {
    ClosedForm *result = closed_zero(arena, f->ring);
    for (size_t t = 0; t < f->terms.count; t++) {
        const ClosedTerm *term = &f->terms.items[t];
        Specials others = {0};
        size_t power = 0;
        for (size_t i = 0; i < term->specials.count; i++) {
            if (special_same(&term->specials.items[i], special))
                power = term->specials.items[i].power;
            else
                LIST_PUSH(arena, &others, term->specials.items[i]);
        }
        if (power == 0) {
            closed_push(arena, result, term->coefficient, others);
            continue;
        }
        ClosedForm *rest = closed_zero(arena, f->ring);
        closed_push(arena, rest, poly_integer(arena, f->ring, 1), others);
        closed_add_times(arena, result, term->coefficient,
                         closed_mul(arena, rest, closed_pow(arena, value, power)));
    }
    return result;
}

bool closed_equal(const ClosedForm *a, const ClosedForm *b) {
    Arena scratch = {0};
    const bool equal = closed_sub(&scratch, a, b)->terms.count == 0;
    arena_clear(&scratch);
    return equal;
}

const Poly *closed_as_poly(Arena *arena, const ClosedForm *f) {
    if (f->terms.count == 0)
        return poly_zero(arena, f->ring);
    const ClosedTerm *first = &f->terms.items[0];
    return f->terms.count == 1 && first->specials.count == 0 ? first->coefficient : NULL;
}

Specials closed_specials(Arena *arena, const ClosedForm *f) {
    Specials all = {0};
    for (size_t t = 0; t < f->terms.count; t++) {
        const Specials specials = f->terms.items[t].specials;
        for (size_t i = 0; i < specials.count; i++) {
            Special *known = find_or_insert(arena, &all, specials.items[i]);
            known->power = FLINT_MAX(known->power, specials.items[i].power);
        }
    }
    return all;
}

VarSet closed_variables(const ClosedForm *f) {
    VarSet variables = NO_VARIABLES;
    for (size_t t = 0; t < f->terms.count; t++) {
        const ClosedTerm *term = &f->terms.items[t];
        variables = varset_union(variables, poly_variables(term->coefficient));
        for (size_t i = 0; i < term->specials.count; i++)
            variables = varset_union(variables, poly_variables(term->specials.items[i].argument));
    }
    return variables;
}

static mpfr_rnd_t direction_of(Rounding rounding) {
    return rounding == ROUND_UP ? MPFR_RNDU : MPFR_RNDD;
}

static void set_log(mpfr_ptr value, const fmpq *x, Rounding rounding) {
    fmpq_get_mpfr(value, x, direction_of(rounding));
    mpfr_log(value, value, direction_of(rounding));
}

/* H(n) - ln(n) - gamma = 1/(2n) - 1/(12n^2) + 1/(120n^4) - 1/(252n^6) + 1/(240n^8) - ... by the
 * formula of Euler and Maclaurin, and the partial sums lie on either side of it in turn. */
static fmpq *large_harmonic(Arena *arena, const fmpq *n, Rounding rounding) {
    static const struct {
        slong divisor;
        size_t power;
    } series[] = {{2, 1}, {-12, 2}, {120, 4}, {-252, 6}, {240, 8}};
    const size_t count = rounding == ROUND_UP ? COUNT_OF(series) : COUNT_OF(series) - 1;
    Arena scratch = {0};
    const fmpq *rest = rational_of(&scratch, 0);
    for (size_t i = 0; i < count; i++) {
        fmpq *term = rational_pow(&scratch, n, series[i].power);
        fmpq_mul_si(term, term, series[i].divisor);
        fmpq_inv(term, term);
        rest = rational_add(&scratch, rest, term);
    }
    MPFR_DECL_INIT(sum, PRECISION);
    MPFR_DECL_INIT(part, PRECISION);
    set_log(sum, n, rounding);
    mpfr_const_euler(part, direction_of(rounding));
    mpfr_add(sum, sum, part, direction_of(rounding));
    fmpq_get_mpfr(part, rest, direction_of(rounding));
    mpfr_add(sum, sum, part, direction_of(rounding));
    arena_clear(&scratch);
    return rational_from_float(arena, sum);
}

fmpq *special_evaluate(Arena *arena, SpecialKind kind, const fmpq *argument, Rounding rounding) {
    if (fmpq_sgn(argument) <= 0 || (is_logarithm(kind) && fmpq_cmp_si(argument, 1) <= 0))
        return rational_of(arena, 0);
    if (kind == SPECIAL_MAX)
        return rational_copy(arena, argument);
    if (kind == SPECIAL_RECIPROCAL)
        return rational_div(arena, rational_of(arena, 1), argument);
    if (is_logarithm(kind)) {
        MPFR_DECL_INIT(value, PRECISION);
        set_log(value, argument, rounding);
        return rational_from_float(arena, value);
    }
    fmpq *n = rational_round(arena, argument, ROUND_DOWN);
    if (fmpq_cmp_si(n, LARGEST_EXACT_HARMONIC) > 0)
        return large_harmonic(arena, n, rounding);
    fmpq_harmonic_ui(n, fmpz_get_ui(fmpq_numref(n)));
    return n;
}

/* No special is negative, so the sign of a term's coefficient tells how to round its specials. */
fmpq *closed_evaluate(Arena *arena, const ClosedForm *f, const fmpq *point, Rounding rounding) {
    Arena scratch = {0};
    fmpq *sum = rational_of(arena, 0);
    for (size_t t = 0; t < f->terms.count; t++) {
        const ClosedTerm *term = &f->terms.items[t];
        fmpq *product = poly_evaluate(&scratch, term->coefficient, point);
        const bool enlarge = (fmpq_sgn(product) > 0) == (rounding == ROUND_UP);
        for (size_t i = 0; i < term->specials.count; i++) {
            const Special *special = &term->specials.items[i];
            const fmpq *argument = poly_evaluate(&scratch, special->argument, point);
            const fmpq *value = special_evaluate(&scratch, special->kind, argument,
                                                 enlarge ? ROUND_UP : ROUND_DOWN);
            fmpq_mul(product, product, rational_pow(&scratch, value, special->power));
        }
        fmpq_add(sum, sum, product);
    }
    arena_clear(&scratch);
    return sum;
}

static int compare_rates(GrowthRate a, GrowthRate b) {
    if (a.degree != b.degree)
        return a.degree < b.degree ? -1 : 1;
    return (a.logarithms > b.logarithms) - (a.logarithms < b.logarithms);
}

GrowthRate closed_growth(const ClosedForm *f) {
    GrowthRate fastest = {0, 0};
    for (size_t t = 0; t < f->terms.count; t++) {
        const ClosedTerm *term = &f->terms.items[t];
        GrowthRate rate = {poly_degree(term->coefficient), 0};
        for (size_t i = 0; i < term->specials.count; i++) {
            const Special *special = &term->specials.items[i];
            if (special->kind == SPECIAL_MAX)
                rate.degree += special->power * poly_degree(special->argument);
            else if (special->kind != SPECIAL_RECIPROCAL && !poly_is_constant(special->argument))
                rate.logarithms += special->power;
        }
        if (compare_rates(rate, fastest) > 0)
            fastest = rate;
    }
    return fastest;
}

int closed_compare_growth(const ClosedForm *a, const ClosedForm *b) {
    return compare_rates(closed_growth(a), closed_growth(b));
}
