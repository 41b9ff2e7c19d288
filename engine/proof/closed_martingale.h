/* Supermartingales whose components are closed forms, with max and H.
 *
 * They meet the inequalities of martingale.h: in each move, eta_k at its cut is at least the mean
 * over its outcomes of the time elapse at theirs. At a call that is the sum over j of
 * C(k, j) sigma_j phi_(k-j), with sigma at the callee's entry and phi where the caller waits. A
 * return may have a template rho, as in summary.h. Then eta_k at the start bounds E[T^k].
 * docs/method/formulas.md has the theorem. */
#ifndef TAILBOUND_PROOF_CLOSED_MARTINGALE_H
#define TAILBOUND_PROOF_CLOSED_MARTINGALE_H

#include "engine/proof/elimination.h"
#include "engine/proof/moves.h"

/* A closed form in the model's wide ring for each cut; NULL where no template stands. */
typedef const ClosedForm *const *ClosedComponent;

/* The levels up to `order`, which share the model and the moves. */
typedef struct {
    const Model *model;
    ClosedMoves moves;
    size_t order;
    const ClosedComponent *rows; /* rows[j - 1] is eta_j */
} ClosedMartingale;

/* Adds a level without checking it. It may carry unknowns, since all that follows is linear. */
ClosedMartingale closed_martingale_stack(Arena *arena, const ClosedMartingale *martingale,
                                         ClosedComponent eta);

/* The top level's time elapse in an outcome, for given values of its draws. */
const ClosedForm *closed_time_elapse(Arena *arena, const ClosedMartingale *martingale,
                                     const ClosedOutcome *outcome);

/* left >= right in a move, which the cases imply. Without cases the two sides are equal. */
typedef struct {
    const ClosedMove *move;
    const ClosedForm *left;
    const ClosedForm *right;
    bool bounded; /* the right side may be more than the pre-expectation */
    PolynomialCases cases;
} Inequality;

typedef LIST(Inequality) Inequalities;

/* Those of the top level, one for each move, with up to `most` cases in all. If that fails,
 * *obstacle is the cut after a draw that cannot be averaged over, or one with too many cases. */
bool closed_martingale_inequalities(Arena *arena, Inequalities *inequalities, size_t *obstacle,
                                    const ClosedMartingale *martingale, size_t most);

/* `the step from line 3 where x >= 1`, or `eta >= 0 at line 3 where ...`. */
const char *move_name(Arena *arena, const Model *model, const ClosedMove *move,
                      const Region *region);

#endif
