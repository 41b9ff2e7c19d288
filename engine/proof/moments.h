/* What follows from intervals for the raw moments. */
#ifndef TAILBOUND_PROOF_MOMENTS_H
#define TAILBOUND_PROOF_MOMENTS_H

#include "engine/algebra/rational.h"
#include "engine/base/limits.h"

/* lower[k] <= E[T^k] <= upper[k] under every scheduler, for k from 0 to `order`. */
typedef struct {
    size_t order;
    fmpq *lower;
    fmpq *upper;
} Moments;

/* Order 0, with room for MAX_ORDER. */
Moments moments_new(Arena *arena);

/* Take in a proved bound. An upper one is for at most one order more than there is. */
void moments_add_upper(Moments *moments, size_t k, const fmpq *bound);
void moments_add_lower(Moments *moments, size_t k, const fmpq *bound);

/* An interval for E[(T - E[T])^k]; for k = 1, for the mean. */
void moments_central(fmpq *lower, fmpq *upper, const Moments *moments, size_t k);

/* Coefficients, from the constant on. */
typedef struct {
    size_t degree;
    const fmpq *of;
} Majorant;

/* The most that E[p(T)] can be, with each moment at its worse end; NULL if one is missing. */
const fmpq *majorant_mean(Arena *arena, const Majorant *p, const Moments *moments);

/* If p > 0 on [0, infinity) and p > 1 from the deadline on, then Pr(T >= deadline) <= E[p(T)].
 * Returns the most that this mean can be; NULL if p is not such a polynomial. */
const fmpq *majorant_bound(Arena *arena, const Majorant *p, const Moments *moments,
                           const fmpq *deadline);

#endif
