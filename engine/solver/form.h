/* Forms: polynomials whose coefficients are affine in some unknowns. Unknown u is written as the
 * power u + 1 of the ring's last slot, so that linear maps on polynomials apply as they are. */
#ifndef TAILBOUND_SOLVER_FORM_H
#define TAILBOUND_SOLVER_FORM_H

#include "engine/algebra/poly.h"

/* The sum of basis[i] times unknown first + i. */
Poly *form_new(Arena *arena, const Ring *ring, Polys basis, size_t first);

/* These two leave the unknowns out of account. */
size_t form_degree(const Poly *form);
VarSet form_variables(const Poly *form);

Poly *form_assign(Arena *arena, const Poly *form, const fmpq *values);

/* Puts in the point's value for each variable. */
const Poly *form_at(Arena *arena, const Poly *form, const fmpq *point);

/* Multiplies each term of degree d by factor^(degree - d). */
const Poly *form_stretch(Arena *arena, const Poly *form, const Poly *factor, size_t degree);

/* Numbers the monomials of forms, whatever their unknowns, in the order in which they come. Start
 * with `Numbering numbering = {.arena = arena}`. */
typedef struct {
    Arena *arena;
    size_t count;
    size_t size;
    struct NumberedMonomial *table;
} Numbering;

size_t numbering_find(Numbering *numbering, const Ring *ring, const Exponents *exponents);

#endif
