#include "engine/algebra/closed_round.h"

#include "engine/algebra/region.h"

#include <string.h>

/* A coefficient of up to SHORT_TEXT characters is short. The cost may be 1 in COST_DIVISOR; where
 * terms cancel that takes finer steps, and each try is ten times finer than the last. */
enum { SHORT_TEXT = 6, SMALL_DENOMINATOR = 12, COST_DIVISOR = 1000, MOST_TRIES = 8 };

/* The variables that are at least 0 throughout the domain, and those that are at most 0. */
typedef struct {
    VarSet nonnegative;
    VarSet nonpositive;
} Signs;

static Signs find_signs(Arena *arena, const Pred *domain, VarSet variables) {
    Regions regions = {0};
    if (!region_split(arena, &regions, &EVERYWHERE, domain))
        return (Signs){NO_VARIABLES, NO_VARIABLES};
    Signs signs = {variables, variables};
    for (size_t i = 0; i < regions.count; i++) {
        FOR_EACH_VARIABLE (v, variables) {
            const fmpq *low = region_limit(arena, regions.items[i], v, false);
            const fmpq *high = region_limit(arena, regions.items[i], v, true);
            if (!low || fmpq_sgn(low) < 0)
                signs.nonnegative = varset_without(signs.nonnegative, v);
            if (!high || fmpq_sgn(high) > 0)
                signs.nonpositive = varset_without(signs.nonpositive, v);
        }
    }
    return signs;
}

/* The variables that leave a monomial's sign open: those of unknown sign and odd power. */
static VarSet open_variables(const Signs *signs, const Exponents *exponents, size_t slots) {
    VarSet open = NO_VARIABLES;
    for (size_t v = 0; v < slots; v++)
        if (exponents->of[v] % 2 == 1)
            open = varset_with(open, v);
    return varset_minus(open, varset_union(signs->nonnegative, signs->nonpositive));
}

/* 1 or -1: the sign of a monomial without open variables. */
static slong monomial_sign(const Signs *signs, const Exponents *exponents, size_t slots) {
    slong sign = 1;
    for (size_t v = 0; v < slots; v++)
        if (exponents->of[v] % 2 == 1 && !varset_has(signs->nonnegative, v))
            sign = -sign;
    return sign;
}

/* A short number from c to c + reach, or down to that if reach is negative: an integer if there is
 * one, else a fraction with a small denominator, else a decimal with few places. */
static const fmpq *short_number(Arena *arena, const fmpq *c, const fmpq *reach) {
    if (fmpq_is_zero(reach) || strlen(rational_pretty(arena, c)) <= SHORT_TEXT)
        return c;
    const Rounding rounding = fmpq_sgn(reach) > 0 ? ROUND_UP : ROUND_DOWN;
    for (fmpq *denominator = rational_of(arena, 1);;) {
        const fmpq *numerator =
            rational_round(arena, rational_mul(arena, c, denominator), rounding);
        const fmpq *candidate = rational_div(arena, numerator, denominator);
        if (fmpq_cmp_si(rational_div(arena, rational_sub(arena, candidate, c), reach), 1) <= 0)
            return candidate;
        if (fmpq_cmp_si(denominator, SMALL_DENOMINATOR) < 0)
            fmpq_add_si(denominator, denominator, 1);
        else if (fmpq_cmp_si(denominator, SMALL_DENOMINATOR) == 0)
            fmpq_set_si(denominator, 100, 1);
        else
            fmpq_mul_si(denominator, denominator, 10);
    }
}

static fmpq *coefficient_of(Arena *arena, const Poly *p, const Exponents *exponents) {
    fmpq *coefficient = rationals_new(arena, 1);
    fmpq_mpoly_get_coeff_fmpq_ui(coefficient, p->terms, exponents->of, p->ring->context);
    return coefficient;
}

/* Rounds the term c*m of p, whose monomial has open variables, and adds the changes to `sum`. Write
 * m = s*u*w, where u and w share the open variables. Then |m| <= |s|*(u^2 + w^2)/2, so those two
 * monomials pay for the change in c. The term stays unless p has both, with room to spare. */
static void round_open_term(Arena *arena, Poly *sum, const Poly *p, size_t index,
                            const Signs *signs, const fmpq *tolerance) {
    const size_t slots = p->ring->slots;
    fmpq *c = rationals_new(arena, 1);
    Exponents own;
    poly_term(c, &own, p, index);
    Exponents payers[2] = {own, own};
    size_t side = 0;
    FOR_EACH_VARIABLE (v, open_variables(signs, &own, slots)) {
        payers[side].of[v]++;
        side = 1 - side;
        payers[side].of[v]--;
    }
    fmpq *room = rational_copy(arena, c);
    fmpq_abs(room, room);
    for (size_t i = 0; i < COUNT_OF(payers); i++) {
        fmpq *size = coefficient_of(arena, p, &payers[i]);
        fmpq_abs(size, size);
        if (fmpq_cmp(size, room) < 0)
            room = size;
    }
    fmpq_div_2exp(room, room, 2);
    const fmpq *change =
        rational_sub(arena, short_number(arena, c, rational_mul(arena, room, tolerance)), c);
    poly_push_term(sum, change, &own);
    for (size_t i = 0; i < COUNT_OF(payers); i++) {
        fmpq *payment = rationals_new(arena, 1);
        fmpq_div_2exp(payment, change, 1);
        fmpq_mul_si(payment, payment, monomial_sign(signs, &payers[i], slots));
        poly_push_term(sum, payment, &payers[i]);
    }
}

/* A polynomial that is at least p under these signs, with each coefficient within about the
 * relative tolerance of p's. */
static const Poly *round_poly(Arena *arena, const Poly *p, const Signs *signs,
                              const fmpq *tolerance) {
    const size_t slots = p->ring->slots;
    Poly *changes = poly_zero(arena, p->ring);
    Exponents exponents;
    for (size_t i = 0; i < poly_length(p); i++) {
        poly_term(NULL, &exponents, p, i);
        if (!varset_is_empty(open_variables(signs, &exponents, slots)))
            round_open_term(arena, changes, p, i, signs, tolerance);
    }
    poly_finish(changes);
    p = poly_add(arena, p, changes);

    Poly *rounded = poly_zero(arena, p->ring);
    for (size_t i = 0; i < poly_length(p); i++) {
        fmpq *c = rationals_new(arena, 1);
        poly_term(c, &exponents, p, i);
        fmpq *reach = rational_of(arena, 0);
        if (varset_is_empty(open_variables(signs, &exponents, slots)))
            fmpq_mul_si(reach, rational_mul(arena, c, tolerance),
                        fmpq_sgn(c) * monomial_sign(signs, &exponents, slots));
        poly_push_term(rounded, short_number(arena, c, reach), &exponents);
    }
    poly_finish(rounded);
    return rounded;
}

/* No special is negative, so it suffices to round each term's polynomial up. */
const ClosedForm *closed_round_up(Arena *arena, const ClosedForm *f, const Pred *domain,
                                  const fmpq *point) {
    Arena scratch = {0};
    const Signs signs = find_signs(&scratch, domain, closed_variables(f));
    fmpq *tolerance = rationals_new(&scratch, 1);
    fmpq_set_si(tolerance, 1, COST_DIVISOR);
    fmpq *allowed =
        rational_mul(&scratch, closed_evaluate(&scratch, f, point, ROUND_DOWN), tolerance);
    fmpq_abs(allowed, allowed);
    const ClosedForm *result = f;
    for (size_t tries = 0; result == f && tries < MOST_TRIES; tries++) {
        ClosedForm *rounded = closed_zero(&scratch, f->ring);
        for (size_t t = 0; t < f->terms.count; t++) {
            const ClosedTerm *term = &f->terms.items[t];
            closed_push(&scratch, rounded,
                        round_poly(&scratch, term->coefficient, &signs, tolerance), term->specials);
        }
        const ClosedForm *cost = closed_sub(&scratch, rounded, f);
        if (fmpq_cmp(closed_evaluate(&scratch, cost, point, ROUND_UP), allowed) <= 0)
            result = closed_copy(arena, rounded);
        tolerance = rational_div(&scratch, tolerance, rational_of(&scratch, 10));
    }
    arena_clear(&scratch);
    return result;
}
