#include "engine/algebra/poly.h"

#include <assert.h>
#include <flint/fmpz_mpoly.h>

static void release_ring(void *item) {
    Ring *ring = item;
    fmpq_mpoly_ctx_clear(ring->context);
}

const Ring *ring_new(Arena *arena, size_t slots) {
    assert(slots <= MAX_SLOTS);
    Ring *ring = arena_alloc_with(arena, 1, sizeof *ring, release_ring);
    fmpq_mpoly_ctx_init(ring->context, (slong)slots, ORD_LEX);
    ring->slots = slots;
    return ring;
}

static void release_poly(void *item) {
    Poly *p = item;
    fmpq_mpoly_clear(p->terms, p->ring->context);
}

Poly *poly_zero(Arena *arena, const Ring *ring) {
    Poly *p = arena_alloc_with(arena, 1, sizeof *p, release_poly);
    p->ring = ring;
    fmpq_mpoly_init(p->terms, ring->context);
    return p;
}

Poly *poly_copy(Arena *arena, const Poly *p) {
    Poly *result = poly_zero(arena, p->ring);
    fmpq_mpoly_set(result->terms, p->terms, p->ring->context);
    return result;
}

Poly *poly_constant(Arena *arena, const Ring *ring, const fmpq *value) {
    Poly *result = poly_zero(arena, ring);
    fmpq_mpoly_set_fmpq(result->terms, value, ring->context);
    return result;
}

Poly *poly_integer(Arena *arena, const Ring *ring, slong value) {
    Poly *result = poly_zero(arena, ring);
    fmpq_mpoly_set_si(result->terms, value, ring->context);
    return result;
}

Poly *poly_variable(Arena *arena, const Ring *ring, size_t variable) {
    Poly *result = poly_zero(arena, ring);
    fmpq_mpoly_gen(result->terms, (slong)variable, ring->context);
    return result;
}

Poly *poly_monomial(Arena *arena, const Ring *ring, const Exponents *exponents) {
    Poly *result = poly_zero(arena, ring);
    fmpq_mpoly_push_term_ui_ui(result->terms, 1, exponents->of, ring->context);
    poly_finish(result);
    return result;
}

Poly *poly_add(Arena *arena, const Poly *a, const Poly *b) {
    Poly *result = poly_zero(arena, a->ring);
    fmpq_mpoly_add(result->terms, a->terms, b->terms, a->ring->context);
    return result;
}

Poly *poly_sub(Arena *arena, const Poly *a, const Poly *b) {
    Poly *result = poly_zero(arena, a->ring);
    fmpq_mpoly_sub(result->terms, a->terms, b->terms, a->ring->context);
    return result;
}

Poly *poly_mul(Arena *arena, const Poly *a, const Poly *b) {
    Poly *result = poly_zero(arena, a->ring);
    fmpq_mpoly_mul(result->terms, a->terms, b->terms, a->ring->context);
    return result;
}

Poly *poly_neg(Arena *arena, const Poly *p) {
    Poly *result = poly_zero(arena, p->ring);
    fmpq_mpoly_neg(result->terms, p->terms, p->ring->context);
    return result;
}

Poly *poly_pow(Arena *arena, const Poly *p, size_t exponent) {
    Poly *result = poly_zero(arena, p->ring);
    fmpq_mpoly_pow_ui(result->terms, p->terms, exponent, p->ring->context);
    return result;
}

Poly *poly_scale(Arena *arena, const Poly *p, const fmpq *factor) {
    Poly *result = poly_zero(arena, p->ring);
    fmpq_mpoly_scalar_mul_fmpq(result->terms, p->terms, factor, p->ring->context);
    return result;
}

Poly *poly_minus(Arena *arena, const Poly *p, const fmpq *constant) {
    Poly *result = poly_zero(arena, p->ring);
    fmpq_mpoly_sub_fmpq(result->terms, p->terms, constant, p->ring->context);
    return result;
}

Poly *poly_plus_integer(Arena *arena, const Poly *p, slong constant) {
    return poly_minus(arena, p, rational_of(arena, -constant));
}

void poly_add_scaled(Poly *sum, const fmpq *factor, const Poly *p) {
    Arena scratch = {0};
    const Poly *term = fmpq_is_one(factor) ? p : poly_scale(&scratch, p, factor);
    fmpq_mpoly_add(sum->terms, sum->terms, term->terms, sum->ring->context);
    arena_clear(&scratch);
}

void poly_push_term(Poly *p, const fmpq *coefficient, const Exponents *exponents) {
    if (!fmpq_is_zero(coefficient))
        fmpq_mpoly_push_term_fmpq_ui(p->terms, coefficient, exponents->of, p->ring->context);
}

void poly_finish(Poly *p) {
    fmpq_mpoly_sort_terms(p->terms, p->ring->context);
    fmpq_mpoly_combine_like_terms(p->terms, p->ring->context);
}

size_t poly_length(const Poly *p) {
    return (size_t)fmpq_mpoly_length(p->terms, p->ring->context);
}

void poly_term(fmpq *coefficient, Exponents *exponents, const Poly *p, size_t index) {
    if (coefficient)
        fmpq_mpoly_get_term_coeff_fmpq(coefficient, p->terms, (slong)index, p->ring->context);
    fmpq_mpoly_get_term_exp_ui(exponents->of, p->terms, (slong)index, p->ring->context);
}

bool poly_is_zero(const Poly *p) {
    return poly_length(p) == 0;
}

bool poly_is_constant(const Poly *p) {
    return fmpq_mpoly_is_fmpq(p->terms, p->ring->context);
}

bool poly_equal(const Poly *a, const Poly *b) {
    return fmpq_mpoly_equal(a->terms, b->terms, a->ring->context);
}

/* FLINT keeps a polynomial as a rational content times a primitive integer polynomial whose
 * leading coefficient is positive. */
bool poly_has_integer_coefficients(const Poly *p) {
    return rational_is_integer(p->terms->content);
}

bool poly_is_integer_on(const Poly *p, VarSet integers) {
    return poly_has_integer_coefficients(p) && varset_within(poly_variables(p), integers);
}

size_t poly_bits(const Poly *p) {
    const slong bits = fmpz_mpoly_max_bits(p->terms->zpoly);
    return (size_t)FLINT_ABS(bits) + fmpq_height_bits(p->terms->content);
}

size_t poly_term_degree(Exponents *exponents, const Poly *p, size_t index, size_t slots) {
    poly_term(NULL, exponents, p, index);
    size_t degree = 0;
    for (size_t v = 0; v < slots; v++)
        degree += exponents->of[v];
    return degree;
}

/* In lexicographic order the constant term is the last one. FLINT's own accessors, here and below,
 * are slower, since they go through big integers. */
fmpq *poly_constant_term(Arena *arena, const Poly *p) {
    fmpq *result = rationals_new(arena, 1);
    Exponents exponents;
    if (!poly_is_zero(p) &&
        poly_term_degree(&exponents, p, poly_length(p) - 1, p->ring->slots) == 0)
        poly_term(result, &exponents, p, poly_length(p) - 1);
    return result;
}

size_t poly_degree_within(const Poly *p, size_t slots) {
    size_t highest = 0;
    Exponents exponents;
    for (size_t i = 0; i < poly_length(p); i++) {
        const size_t degree = poly_term_degree(&exponents, p, i, slots);
        highest = FLINT_MAX(highest, degree);
    }
    return highest;
}

size_t poly_degree(const Poly *p) {
    return poly_degree_within(p, p->ring->slots);
}

size_t poly_degree_in(const Poly *p, size_t variable) {
    if (poly_is_zero(p))
        return 0;
    return (size_t)fmpq_mpoly_degree_si(p->terms, (slong)variable, p->ring->context);
}

VarSet poly_variables(const Poly *p) {
    int used[MAX_SLOTS];
    fmpq_mpoly_used_vars(used, p->terms, p->ring->context);
    VarSet set = NO_VARIABLES;
    for (size_t v = 0; v < p->ring->slots; v++)
        if (used[v])
            set = varset_with(set, v);
    return set;
}

Poly *poly_coefficient(Arena *arena, const Poly *p, size_t variable, size_t power) {
    Poly *result = poly_zero(arena, p->ring);
    const slong index = (slong)variable;
    const ulong exponent = power;
    fmpq_mpoly_get_coeff_vars_ui(result->terms, p->terms, &index, &exponent, 1, p->ring->context);
    return result;
}

const fmpq *poly_slope(Arena *arena, const Poly *p, size_t variable) {
    if (poly_degree_in(p, variable) > 1)
        return NULL;
    const Poly *factor = poly_coefficient(arena, p, variable, 1);
    return poly_is_constant(factor) ? poly_constant_term(arena, factor) : NULL;
}

Poly *poly_solve(Arena *arena, const Poly *p, size_t variable, const Poly *value) {
    Poly *result = poly_sub(arena, value, poly_coefficient(arena, p, variable, 0));
    fmpq_mpoly_scalar_div_fmpq(result->terms, result->terms, poly_slope(arena, p, variable),
                               p->ring->context);
    return result;
}

Poly *poly_primitive(Arena *arena, fmpq *scale, fmpq *offset, const Poly *p) {
    assert(!poly_is_constant(p));
    const fmpq *constant = poly_constant_term(arena, p);
    Poly *body = poly_minus(arena, p, constant);
    fmpq_set(scale, body->terms->content);
    fmpq_one(body->terms->content);
    fmpq_div(offset, constant, scale);
    fmpq_neg(offset, offset);
    return body;
}

/* p as a polynomial in one variable. The coefficients are integer polynomials, highest power
 * first; p's content is left out, which spares a gcd at every step of the callers. */
typedef struct {
    const fmpz_mpoly_ctx_struct *context;
    fmpz_mpoly_univar_t powers;
} Univariate;

static void univariate_init(Univariate *u, const Poly *p, size_t variable) {
    u->context = p->ring->context->zctx;
    fmpz_mpoly_univar_init(u->powers, u->context);
    fmpz_mpoly_to_univar(u->powers, p->terms->zpoly, (slong)variable, u->context);
}

/* Gives `result`, whose integer part is set, the content of p over `denominator`. */
static void univariate_finish(Poly *result, Univariate *u, const Poly *p, const fmpz *denominator) {
    fmpq_div_fmpz(result->terms->content, p->terms->content, denominator);
    fmpq_mpoly_reduce(result->terms, p->ring->context);
    fmpz_mpoly_univar_clear(u->powers, u->context);
}

/* p + dp/dv * (value - v), which spares the most common case the split by powers. */
static Poly *substitute_linear(Arena *arena, const Poly *p, size_t variable, const Poly *value) {
    Arena scratch = {0};
    Poly *slope = poly_zero(&scratch, p->ring);
    fmpq_mpoly_derivative(slope->terms, p->terms, (slong)variable, p->ring->context);
    const Poly *change = poly_sub(&scratch, value, poly_variable(&scratch, p->ring, variable));
    Poly *result = poly_add(arena, p, poly_mul(&scratch, slope, change));
    arena_clear(&scratch);
    return result;
}

const Poly *poly_substitute(Arena *arena, const Poly *p, size_t variable, const Poly *value) {
    const size_t degree = poly_degree_in(p, variable);
    if (degree == 0)
        return p;
    if (degree == 1)
        return substitute_linear(arena, p, variable, value);
    Poly *result = poly_zero(arena, p->ring);
    Univariate u;
    univariate_init(&u, p, variable);

    /* Let p be the sum of c_k variable^k, and value = n / d for an integer d. Horner's rule gives
     * the sum of c_k n^k d^(degree - k) in integers, which is then divided by scale = d^degree. */
    Arena scratch = {0};
    fmpz *scale = integers_new(&scratch, 2);
    fmpz *one = scale + 1;
    fmpz_one(scale);
    fmpz_one(one);
    fmpz_mpoly_struct *sum = result->terms->zpoly;
    fmpz_mpoly_struct *product = poly_zero(&scratch, p->ring)->terms->zpoly;
    fmpz_mpoly_struct *numerator = poly_zero(&scratch, p->ring)->terms->zpoly;
    fmpz_mpoly_scalar_mul_fmpz(numerator, value->terms->zpoly, fmpq_numref(value->terms->content),
                               u.context);
    fmpz_mpoly_swap(sum, u.powers->coeffs, u.context);
    slong next = 1;
    for (size_t k = degree; k-- > 0;) {
        fmpz_mpoly_mul_johnson(product, numerator, sum, u.context);
        fmpz_mul(scale, scale, fmpq_denref(value->terms->content));
        if (next < u.powers->length && fmpz_equal_ui(u.powers->exps + next, k)) {
            fmpz_mpoly_scalar_fmma(sum, product, one, u.powers->coeffs + next, scale, u.context);
            next++;
        } else {
            fmpz_mpoly_swap(sum, product, u.context);
        }
    }
    univariate_finish(result, &u, p, scale);
    arena_clear(&scratch);
    return result;
}

/* Sums c_k * images[k] in integers, over the images' common denominator, where c_k is the factor of
 * variable^k. */
Poly *poly_replace_powers(Arena *arena, const Poly *p, size_t variable, const fmpq *images) {
    Poly *result = poly_zero(arena, p->ring);
    Univariate u;
    univariate_init(&u, p, variable);
    Arena scratch = {0};
    fmpz *common = integers_new(&scratch, 3);
    fmpz *factor = common + 1;
    fmpz *one = common + 2;
    fmpz_one(common);
    fmpz_one(one);
    for (slong i = 0; i < u.powers->length; i++)
        fmpz_lcm(common, common, fmpq_denref(images + fmpz_get_ui(u.powers->exps + i)));
    fmpz_mpoly_struct *sum = result->terms->zpoly;
    fmpz_mpoly_struct *next = poly_zero(&scratch, p->ring)->terms->zpoly;
    for (slong i = 0; i < u.powers->length; i++) {
        const fmpq *image = images + fmpz_get_ui(u.powers->exps + i);
        fmpz_divexact(factor, common, fmpq_denref(image));
        fmpz_mul(factor, factor, fmpq_numref(image));
        fmpz_mpoly_scalar_fmma(next, sum, one, u.powers->coeffs + i, factor, u.context);
        fmpz_mpoly_swap(sum, next, u.context);
    }
    univariate_finish(result, &u, p, common);
    arena_clear(&scratch);
    return result;
}

fmpq *poly_evaluate(Arena *arena, const Poly *p, const fmpq *point) {
    fmpq *sum = rationals_new(arena, 3);
    fmpq *term = sum + 1;
    fmpq *power = sum + 2;
    Exponents exponents;
    for (size_t i = 0; i < poly_length(p); i++) {
        poly_term(term, &exponents, p, i);
        for (size_t v = 0; v < p->ring->slots; v++) {
            if (exponents.of[v] == 0)
                continue;
            fmpq_pow_si(power, point + v, (slong)exponents.of[v]);
            fmpq_mul(term, term, power);
        }
        fmpq_add(sum, sum, term);
    }
    return sum;
}

/* Appends the monomials that share `left` more degrees among the variables from `first` on. */
static void share_degree(Arena *arena, Polys *list, const Ring *ring, VarSet variables,
                         Exponents *exponents, size_t first, size_t left) {
    if (left == 0) {
        LIST_PUSH(arena, list, poly_monomial(arena, ring, exponents));
        return;
    }
    for (size_t v = varset_next(variables, first); v < MAX_SLOTS;
         v = varset_next(variables, v + 1)) {
        exponents->of[v]++;
        share_degree(arena, list, ring, variables, exponents, v, left - 1);
        exponents->of[v]--;
    }
}

Polys poly_monomials(Arena *arena, const Ring *ring, VarSet variables, size_t degree) {
    Polys list = {0};
    Exponents exponents = {{0}};
    for (size_t d = 0; d <= degree; d++)
        share_degree(arena, &list, ring, variables, &exponents, 0, d);
    return list;
}

double monomial_count(size_t variables, size_t degree) {
    double count = 1;
    for (size_t i = 1; i <= degree; i++)
        count = count * (double)(variables + i) / (double)i;
    return count;
}

const Poly *poly_positive_terms(Arena *arena, const Poly *p) {
    Poly *positive = poly_zero(arena, p->ring);
    fmpq *coefficient = rationals_new(arena, 1);
    Exponents exponents;
    for (size_t i = 0; i < poly_length(p); i++) {
        poly_term(coefficient, &exponents, p, i);
        if (fmpq_sgn(coefficient) > 0)
            poly_push_term(positive, coefficient, &exponents);
    }
    poly_finish(positive);
    return positive;
}
