/* Symmetries of a program under moving several variables together.
 *
 * In a race only the distance between the runners matters. If every step from some location on
 * commutes with adding t times a vector to the state, two states that differ so have the same law
 * of further cost. A table then keeps only the one in which a chosen variable is 0. */
#ifndef TAILBOUND_PROOF_TABLE_SHIFTS_H
#define TAILBOUND_PROOF_TABLE_SHIFTS_H

#include "engine/proof/table/steps.h"

enum { MAX_SHIFT_RATE = 1 << 20, MAX_SHIFTS = 64 };

typedef struct {
    size_t from;          /* it holds at this location and all later ones */
    size_t pivot;         /* the variable that is made 0; its rate is 1 */
    const int64_t *rates; /* for each variable */
} Shift;

typedef LIST(Shift) Shifts;

/* A shift must move this polynomial at the rate of that variable; or with none, not at all. */
typedef struct {
    const Poly *poly;
    size_t variable;
} Equivariance;

#define NO_VARIABLE SIZE_MAX

typedef LIST(Equivariance) Equivariances;

/* All that the steps from that location on demand of a shift. */
Equivariances shift_conditions(Arena *arena, const Steps *steps, size_t from);

/* The derivative of p along the shift. */
const Poly *shift_derivative(Arena *arena, const Shift *shift, const Poly *p, size_t variables);

bool shift_holds(const Steps *steps, const Shift *shift);

/* Moves the values of these variables so that the pivot is 0, if it is among them and all that
 * move are and stay small integers. */
void shift_apply(Value *values, const Shift *shift, const Indices *variables);

#endif
