/* Where a curved constraint is centred. A Lyapunov function vanishes about there, and CSDP sees
 * that only in coordinates whose origin is near. */
#ifndef TAILBOUND_SOLVER_CENTRE_H
#define TAILBOUND_SOLVER_CENTRE_H

#include "engine/algebra/poly.h"

/* A value for each slot, at which the gradient of a quadratic is 0. NULL if there is no such point.
 */
const fmpq *quadric_centre(Arena *arena, const Poly *quadratic);

#endif
