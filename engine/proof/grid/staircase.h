/* A bound on the tail at equally spaced deadlines, and the moments that follow from it. */
#ifndef TAILBOUND_PROOF_GRID_STAIRCASE_H
#define TAILBOUND_PROOF_GRID_STAIRCASE_H

#include "engine/algebra/rational.h"

/* tails[i] bounds Pr(T >= first + i * step). They do not rise. */
typedef struct {
    Rounding rounding; /* ROUND_UP for a bound from above */
    const fmpq *first;
    const fmpq *step;
    size_t count; /* at least 1 */
    const double *tails;
} Staircase;

/* Copies the tails, and lets each profit from the others: the true tail does not rise. */
Staircase staircase_new(Arena *arena, Rounding rounding, const fmpq *first, const fmpq *step,
                        const double *tails, size_t count);

const fmpq *staircase_deadline(Arena *arena, const Staircase *staircase, size_t index);

/* The bound at any deadline, or NULL where the staircase says nothing. */
const fmpq *staircase_tail(Arena *arena, const Staircase *staircase, const fmpq *deadline);

/* Bounds on E[min(T, last)^k] for k from 0 to the order, where `last` is the last deadline. If T is
 * always a multiple of `unit`, which may be NULL, an upper bound gains by that; `last` is then
 * taken one unit earlier. */
const fmpq *staircase_moments(Arena *arena, const Staircase *staircase, const fmpq *unit,
                              size_t order);

#endif
