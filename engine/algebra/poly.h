/* Polynomials with rational coefficients: FLINT's, owned by arenas.
 *
 * A `const Poly *` never changes, so a function may return one of its arguments; a result lives
 * only as long as both its arena and its arguments do. poly_copy makes an independent one. */
#ifndef TAILBOUND_ALGEBRA_POLY_H
#define TAILBOUND_ALGEBRA_POLY_H

#include "engine/algebra/rational.h"
#include "engine/algebra/varset.h"

#include <flint/fmpq_mpoly.h>

typedef struct {
    fmpq_mpoly_ctx_t context;
    size_t slots;
} Ring;

typedef struct {
    const Ring *ring;
    fmpq_mpoly_t terms;
} Poly;

typedef LIST(const Poly *) Polys;

/* The exponent of each slot. */
typedef struct {
    ulong of[MAX_SLOTS];
} Exponents;

const Ring *ring_new(Arena *arena, size_t slots);

Poly *poly_zero(Arena *arena, const Ring *ring);
Poly *poly_copy(Arena *arena, const Poly *p);
Poly *poly_constant(Arena *arena, const Ring *ring, const fmpq *value);
Poly *poly_integer(Arena *arena, const Ring *ring, slong value);
Poly *poly_variable(Arena *arena, const Ring *ring, size_t variable);
Poly *poly_monomial(Arena *arena, const Ring *ring, const Exponents *exponents);

Poly *poly_add(Arena *arena, const Poly *a, const Poly *b);
Poly *poly_sub(Arena *arena, const Poly *a, const Poly *b);
Poly *poly_mul(Arena *arena, const Poly *a, const Poly *b);
Poly *poly_neg(Arena *arena, const Poly *p);
Poly *poly_pow(Arena *arena, const Poly *p, size_t exponent);
Poly *poly_scale(Arena *arena, const Poly *p, const fmpq *factor);
Poly *poly_minus(Arena *arena, const Poly *p, const fmpq *constant);
Poly *poly_plus_integer(Arena *arena, const Poly *p, slong constant);

/* sum += factor * p */
void poly_add_scaled(Poly *sum, const fmpq *factor, const Poly *p);

/* To build a polynomial: push terms in any order, then finish. */
void poly_push_term(Poly *p, const fmpq *coefficient, const Exponents *exponents);
void poly_finish(Poly *p);

size_t poly_length(const Poly *p);
void poly_term(fmpq *coefficient, Exponents *exponents, const Poly *p, size_t index);

bool poly_is_zero(const Poly *p);
bool poly_is_constant(const Poly *p);
bool poly_equal(const Poly *a, const Poly *b);
bool poly_has_integer_coefficients(const Poly *p);

/* Whether p is an integer wherever these slots are, as its coefficients show. */
bool poly_is_integer_on(const Poly *p, VarSet integers);
fmpq *poly_constant_term(Arena *arena, const Poly *p);

/* The zero polynomial has degree 0. */
size_t poly_degree(const Poly *p);
size_t poly_degree_in(const Poly *p, size_t variable);
VarSet poly_variables(const Poly *p);

/* These two count only the first so many slots. The second also sets the term's exponents. */
size_t poly_degree_within(const Poly *p, size_t slots);
size_t poly_term_degree(Exponents *exponents, const Poly *p, size_t index, size_t slots);

/* An upper estimate of the bits in any numerator or denominator. */
size_t poly_bits(const Poly *p);

/* The sum of its terms whose coefficients are positive. */
const Poly *poly_positive_terms(Arena *arena, const Poly *p);

/* The factor of variable^power. */
Poly *poly_coefficient(Arena *arena, const Poly *p, size_t variable, size_t power);

/* The c with p = c * variable + (terms without it), or NULL where p is not of that form. */
const fmpq *poly_slope(Arena *arena, const Poly *p, size_t variable);

/* What `variable` must be for p to equal `value`, where poly_slope is neither NULL nor 0. */
Poly *poly_solve(Arena *arena, const Poly *p, size_t variable, const Poly *value);

/* Splits a non-constant p into scale * (body - offset), where body has coprime integer
 * coefficients, a positive leading one, and no constant term. Returns body. */
Poly *poly_primitive(Arena *arena, fmpq *scale, fmpq *offset, const Poly *p);

const Poly *poly_substitute(Arena *arena, const Poly *p, size_t variable, const Poly *value);

/* Replaces each variable^k by images[k], for k up to poly_degree_in. */
Poly *poly_replace_powers(Arena *arena, const Poly *p, size_t variable, const fmpq *images);

/* `point` has a value for each variable that p mentions. */
fmpq *poly_evaluate(Arena *arena, const Poly *p, const fmpq *point);

/* Every monomial in `variables` of total degree up to `degree`, lowest degrees first. */
Polys poly_monomials(Arena *arena, const Ring *ring, VarSet variables, size_t degree);

/* How many those are, approximately when they are very many. */
double monomial_count(size_t variables, size_t degree);

#endif
