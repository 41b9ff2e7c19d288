/* Regions: conjunctions of polynomial inequalities, in a normal form. Immutable.
 *
 * The normal form keeps only the tightest lower and upper limit on each polynomial, and solves
 * each linear equation for its last variable. That is all the reasoning the checker does by
 * itself; anything more takes a proof. */
#ifndef TAILBOUND_ALGEBRA_REGION_H
#define TAILBOUND_ALGEBRA_REGION_H

#include "engine/algebra/pred.h"

/* poly >= 0, or poly > 0. `poly` is +-(body - offset), as from poly_primitive. */
typedef struct {
    const Poly *poly;
    bool strict;
    const Poly *body;
    const fmpq *offset;
    bool upper; /* it reads body <= offset */
} Constraint;

typedef struct {
    size_t variable;
    const Poly *value;
} Equation;

typedef LIST(Equation) Substitutions;

/* Puts each value in place of its variable, from the first equation to the last. */
const Poly *substitutions_apply(Arena *arena, Substitutions equations, const Poly *p);

/* A solved variable occurs in no constraint and in no later equation. */
typedef struct {
    LIST(Constraint) constraints;
    Substitutions equations;
} Region;

typedef LIST(const Region *) Regions;

extern const Region EVERYWHERE;

/* Appends regions that cover the part of `region` where `pred` holds. False past MAX_CASES. */
bool region_split(Arena *arena, Regions *cases, const Region *region, const Pred *pred);

/* A polynomial that equals p on the region, without the solved variables. */
const Poly *region_reduce(Arena *arena, const Region *region, const Poly *p);

/* The limit that the region itself states for a variable, or NULL. */
const fmpq *region_limit(Arena *arena, const Region *region, size_t variable, bool upper);

/* The region again as a predicate, equations first. */
const Pred *region_pred(Arena *arena, const Region *region);

#endif
