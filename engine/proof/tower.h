/* Vector-valued martingales, built and checked order by order.
 *
 * Level k of a supermartingale meets eta_k >= X(El_k(eta)) in every case, where X is the
 * pre-expectation and El_k(eta) = sum over j of C(k, j) cost^(k-j) eta_j, with eta_0 = 1, is the
 * time elapse. With its floors, eta_k at the start then bounds E[T^k] from above under every
 * scheduler. A submartingale meets the reverse inequality and has no floors; it bounds E[T^k] from
 * below if the condition of stopping.h holds too. */
#ifndef TAILBOUND_PROOF_TOWER_H
#define TAILBOUND_PROOF_TOWER_H

#include "engine/proof/plan.h"

typedef enum { BOUND_UPPER, BOUND_LOWER } Direction;

/* A polynomial for each location; NULL where there is none. */
typedef const Poly *const *Row;

typedef struct {
    Row eta;       /* at the template locations, in the program's variables */
    Proofs proofs; /* one for each case */
} Level;

/* The levels up to `order`. Towers are immutable and share their lower levels. */
typedef struct {
    const Plan *plan;
    Direction direction;
    size_t order;
    const Row *rows; /* rows[j - 1] is eta_j at every settled location */
} Tower;

/* Adds a level without checking it. eta may carry unknowns, since all that follows is linear. */
Tower tower_raise(Arena *arena, const Tower *tower, Row eta);

/* The same in parts, from the end backwards. tower_stack puts `row` itself on top, and tower_fill
 * completes it between the templates from location `from` up to, but without, `to`. */
Tower tower_stack(Arena *arena, const Tower *tower, Row row);
void tower_fill(Arena *arena, const Poly **row, const Tower *tower, size_t from, size_t to);

/* What must be at least 0 on the case's region for the top level, reduced by its equations. */
const Poly *tower_goal(Arena *arena, const Tower *tower, const Case *c);

/* The right side of the top level's inequality in a case, before that reduction. */
const Poly *tower_expectation(Arena *arena, const Tower *tower, const Case *c);

/* Checks the top level against its proofs. */
bool tower_check(const Tower *tower, Proofs proofs, Error *error);

/* The bound on the k-th moment, at the given inputs. */
fmpq *tower_bound(Arena *arena, const Tower *tower, size_t k);

#endif
