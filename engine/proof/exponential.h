/* Exponential supermartingales: V = exp(alpha h + offset), where h is the first level of a proved
 * supermartingale and the offset depends on the template location.
 *
 * If V >= E[exp(theta cost) V'] in every case, and V >= 1 on the floors, then E[exp(theta T)] is
 * at most V at the start. Over one outcome of a case, h changes by D(x) plus multiples of
 * independent draws, and the cost is a constant plus such multiples. The draws enter by their
 * moment generating functions, and D by a proved range. Since exp is convex and h falls on average
 * by the cost, for any lambda >= 0
 *
 *     E[exp(theta cost) V'] / V <= sum of p * max over the two ends of D of
 *                                  (E[exp(theta cost) V'] / V - lambda (E[h' - h] + cost)).
 *
 * With constant D this is Chernoff's bound; with a range it is at least as good as Hoeffding's.
 *
 * At a call the V's multiply, as h's add up in summary.h: V' has the callee's V at its entry for a
 * factor, and where a caller receives outputs, V has the callee's V at its return. */
#ifndef TAILBOUND_PROOF_EXPONENTIAL_H
#define TAILBOUND_PROOF_EXPONENTIAL_H

#include "engine/proof/martingale.h"

/* An independent draw X, which adds slope * X to h and price * X to the cost. */
typedef struct {
    const Distribution *law;
    const fmpq *slope;
    const fmpq *price;
} Noise;

/* low <= D <= high on the outcome's region. `low` may be NULL. */
typedef struct {
    const fmpq *low;
    const fmpq *high;
    Proof low_proof;
    Proof high_proof;
} Range;

typedef struct {
    size_t end;
    Indices entries;         /* of the routines that it calls on the way, with repeats */
    const fmpq *cost;        /* without the noise */
    const fmpq *probability; /* NULL where it depends on the state */
    const Poly *difference;  /* D */
    const Region *region;
    LIST(Noise) noise;
    const fmpq *drift; /* that cost, plus the mean of the noise in both h and the cost */
    Range range;
} Outcome;

/* A case of the obligations whose region was not refuted. A floor has one outcome: straight to the
 * end. */
typedef struct {
    size_t origin;
    size_t returned; /* the template at the return that it takes outputs from; or else the end */
    LIST(Outcome) outcomes;
} Move;

typedef struct {
    const Martingale *martingale;
    LIST(Move) moves;
} Differences;

/* The outcomes, without their ranges, for a checked first level with these proofs. False where
 * they are too many or too entangled, or a cost depends on the state. */
bool differences_build(Arena *arena, Differences *differences, const Martingale *martingale,
                       Proofs proofs);

bool differences_check(const Differences *differences, Error *error);

/* An upper bound on log E[exp(alpha (its part of h) + theta (its part of the cost))], or NULL. */
const fmpq *noise_log_mgf(Arena *arena, const Noise *noise, const fmpq *alpha, const fmpq *theta);

typedef struct {
    const fmpq *alpha;
    const fmpq *theta;
    const fmpq *offsets; /* for each location; 0 at the end */
    const fmpq *lambdas; /* for each move */
} Exponential;

/* An upper bound on log E[exp(theta T)], from checked differences; NULL if the exponential fails.
 */
const fmpq *exponential_check(Arena *arena, const Differences *differences,
                              const Exponential *exponential, Error *error);

#endif
