/* The bounds that follow from a checked drift function.
 *
 * Let the delay s be the most that a round can cost, plus all that can be paid outside the cycles.
 * Then Pr(T >= d) <= V(start) exp(-theta (d - s)). So the tail of T is at most that of
 * s + (ln max(1, V(start)) + Y) / theta, where Y is exponential with mean 1; and so is each moment.
 */
#ifndef TAILBOUND_PROOF_DRIFT_BOUNDS_H
#define TAILBOUND_PROOF_DRIFT_BOUNDS_H

#include "engine/algebra/closed_form.h"
#include "engine/proof/drift.h"

typedef struct {
    const Rounds *rounds;
    Drift drift;
    const fmpq *start; /* V(start) at the given inputs */
    const fmpq *theta; /* positive, and at most the true one there */
    const fmpq *delay;
} DriftBounds;

/* At least z^(cost / period), for a rate without a scale and a cost of at least 0. It is exact
 * where that is a short rational. NULL where it is vast. */
const fmpq *drift_growth(Arena *arena, DriftRate rate, const fmpq *cost);

DriftBounds drift_bounds(Arena *arena, const Rounds *rounds, const Drift *drift);

/* At least Pr(T >= deadline), and at least E[T^order], at the given inputs. */
const fmpq *drift_tail(Arena *arena, const DriftBounds *bounds, const fmpq *deadline);
const fmpq *drift_moment(Arena *arena, const DriftBounds *bounds, size_t order);

/* At least E[T^order] at all inputs. NULL if the argument is about the given ones only. */
const ClosedForm *drift_formula(Arena *arena, const DriftBounds *bounds, size_t order);

#endif
