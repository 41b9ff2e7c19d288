/* Bounds: all that follows from checked arguments. These functions are the only source of one.
 *
 * Each takes the best of what the given arguments show, and returns NULL where they show nothing.
 * Upper bounds hold under every scheduler, and so do lower bounds on moments. A lower bound on a
 * tail or a deadline speaks of the worst scheduler. */
#ifndef TAILBOUND_CHECKER_BOUND_H
#define TAILBOUND_CHECKER_BOUND_H

#include "engine/checker/checker.h"
#include "engine/proof/moments.h"

typedef struct Bound Bound;

const fmpq *bound_value(const Bound *bound);

/* The argument that decided the bound; NULL for one that needs none, such as E[T] >= 0. */
const Argument *bound_argument(const Bound *bound);

/* The bounds on E[T^k] for k from 1 to `order`; the first entry of each array is not used. */
typedef struct {
    size_t order;              /* the highest with an upper bound; all below it have one too */
    const Bound *const *upper; /* up to `order` */
    const Bound *const *lower; /* likewise */
    const size_t *source; /* the order whose bound gave upper[k] by Jensen's inequality; or k */
} MomentBounds;

/* Looks at the orders up to `highest`, and lets each profit from the others. */
MomentBounds bound_moments(Arena *arena, Arguments arguments, size_t highest);

/* The bound on one moment, without help from the other orders. */
const Bound *bound_moment(Arena *arena, Arguments arguments, size_t order, Direction direction);

/* At least E[T^k; A], for every event A with Pr(A) <= chance. By Hoelder's inequality that is at
 * most chance^(1 - k/m) E[T^m]^(k/m), for any m > k. Each power is rounded up to `digits`. NULL if
 * no such moment up to the highest has a bound. */
const fmpq *bound_on_event(Arena *arena, Arguments arguments, const fmpq *chance, size_t k,
                           size_t highest, size_t digits);

/* The bounds on the moments as plain intervals. */
Moments bound_intervals(Arena *arena, const MomentBounds *bounds);

/* On E[(T - E[T])^order], or for order 1 on the mean. */
const Bound *bound_central(Arena *arena, const MomentBounds *bounds, size_t order,
                           Direction direction);

/* An upper bound on E[T^order] at all inputs, or NULL. */
const ClosedForm *bound_formula(Arena *arena, const Argument *argument, size_t order);

/* The same, rounded up to short coefficients at a cost of at most 0.1% at the given inputs. */
const ClosedForm *bound_short_formula(Arena *arena, const Argument *argument, size_t order);

/* On Pr(T >= deadline). An upper bound is at most 1. */
const Bound *bound_tail(Arena *arena, Arguments arguments, const fmpq *deadline,
                        Direction direction);

/* Upper: a deadline d, as early as was found, with Pr(T >= d) <= probability. Lower: no earlier
 * deadline has that property. Deadlines are positive multiples of deadline_unit. */
const Bound *bound_deadline(Arena *arena, Arguments arguments, const fmpq *probability,
                            Direction direction);

/* The step between the deadlines near a positive `size`: the unit that all costs are multiples of,
 * or where there is none, the fifth significant digit. */
const fmpq *deadline_unit(Arena *arena, const Graph *graph, const fmpq *size);

/* The choices that a bound on the mean cost of the worst runs depends on. Any are sound. */
typedef struct {
    const fmpq *probability; /* the fraction of the runs; within (0, 1] */
    const fmpq *threshold;   /* at least 0; best at the cost that the worst runs begin with */
    const fmpq *horizon;     /* at least the threshold; tails are added up as far as this */
    size_t order;            /* the highest moment to bound the rest with */
} CvarTerms;

/* An upper bound on the conditional value at risk. */
const Bound *bound_cvar(Arena *arena, Arguments arguments, CvarTerms terms);

#endif
