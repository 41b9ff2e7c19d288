/* Vector-valued martingales, built and checked order by order.
 *
 * Level k of a supermartingale meets eta_k >= X(El_k(eta)) in every case, where X is the
 * pre-expectation and El_k(eta) = sum over j of C(k, j) cost^(k-j) eta_j, with eta_0 = 1, is the
 * time elapse. With its floors, eta_k at the start then bounds E[T^k] from above under every
 * scheduler. A submartingale meets the reverse inequality and has no floors; it bounds E[T^k] from
 * below if the condition of stopping.h holds too. */
#ifndef TAILBOUND_PROOF_MARTINGALE_H
#define TAILBOUND_PROOF_MARTINGALE_H

#include "engine/proof/elapse.h"

typedef enum { BOUND_UPPER, BOUND_LOWER } Direction;

/* The levels up to `order`. Martingales are immutable and share their lower levels. */
typedef struct {
    const Obligations *obligations;
    Direction direction;
    size_t order;
    const Component *rows; /* rows[j - 1] is eta_j at every settled location */
} Martingale;

/* Adds a level without checking it. eta may carry unknowns, since all that follows is linear. */
Martingale martingale_extend(Arena *arena, const Martingale *martingale, Component eta);

/* The same in parts, from the end backwards. martingale_stack puts `row` itself on top, and
 * martingale_fill completes it between the templates from location `from` up to, but without, `to`.
 */
Martingale martingale_stack(Arena *arena, const Martingale *martingale, Component row);
void martingale_fill(Arena *arena, const Poly **row, const Martingale *martingale, size_t from,
                     size_t to);

/* What must be at least 0 on the case's region for the top level, reduced by its equations. */
const Poly *martingale_goal(Arena *arena, const Martingale *martingale, const Case *c);

/* The left side of the top level's inequality in a case, before any denominator. */
const Poly *martingale_left(Arena *arena, const Martingale *martingale, const Case *c);

/* The goal with another left side, and whether a proof shows it. */
const Poly *martingale_slack(Arena *arena, const Martingale *martingale, const Case *c,
                             const Poly *left);
bool martingale_proves(const Martingale *martingale, const Case *c, const Poly *left,
                       const Proof *proof);

/* The right side of the top level's inequality in a case, before that reduction: the numerator of
 * case_expectation. */
const Poly *martingale_expectation(Arena *arena, const Martingale *martingale, const Case *c);

/* Checks the top level against its proofs. */
bool martingale_check(const Martingale *martingale, Proofs proofs, Error *error);

/* The bound on the k-th moment, at the given inputs. */
fmpq *martingale_bound(Arena *arena, const Martingale *martingale, size_t k);

#endif
