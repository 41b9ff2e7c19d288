/* Multiplicative drift. docs/method/drift.md has the theorem and its proof.
 *
 * Let V >= 1 wherever a round can pay, and V >= E[exp(theta cost) V'] over every round. Then
 * exp(theta * the cost so far) * max(0, V) is a supermartingale, and Ville's inequality bounds the
 * tail of T by a multiple of V(start) exp(-theta d). drift_bounds.h draws the consequences. */
#ifndef TAILBOUND_PROOF_DRIFT_H
#define TAILBOUND_PROOF_DRIFT_H

#include "engine/proof/drift_duties.h"
#include "engine/proof/elapse.h"

/* The rate theta, in one of two forms. */
typedef struct {
    /* V falls by the factor z > 1 for each `period` > 0 of cost: theta = ln(z) / period. */
    const fmpq *z;
    const fmpq *period;

    /* Or else theta = 1 / scale, for a polynomial in the inputs that no statement assigns. A round
     * that costs at most c then takes the fraction c / scale off V. */
    const Poly *scale;
} DriftRate;

/* The polynomials may carry unknowns, since the goals are linear in them. */
typedef struct {
    DriftRate rate;
    Component bodies;        /* at each anchor */
    Component spikes;        /* at each anchor that has one */
    size_t cleared;          /* how many divisors of a draw's moments the goals are multiplied by */
    const fmpq *least_start; /* 1 <= this <= V(start) at all inputs; NULL if that is not claimed */
} Drift;

/* What must be at least 0 on the duty's region, reduced by its equations. NULL if too few divisors
 * are cleared for that to be a polynomial. */
const Poly *drift_goal(Arena *arena, const Rounds *rounds, const Drift *drift, const Duty *duty);

/* Checks the form of the drift function and its rate, and then a proof for each duty. */
bool drift_check(const Rounds *rounds, const Drift *drift, Proofs proofs, Error *error);

#endif
