/* The probability of a test that reads only passing draws: continuous ones that are tested and then
 * dead. Their space is cut into boxes until the test is decided on nearly all of it. */
#ifndef TAILBOUND_PROOF_GRID_ODDS_H
#define TAILBOUND_PROOF_GRID_ODDS_H

#include "engine/proof/grid/jet.h"

/* Weights that add up to 1: the test passes with a probability from `yes` to yes + open. Each is
 * within `roundings` of such a weight, but FAINT stands for any up to that. */
typedef struct {
    double yes;
    double no;
    double open;
    uint64_t roundings;
} CoinOdds;

/* Symbol i of the predicates is the standard value of draw i. */
typedef struct {
    size_t count;
    const Distribution *laws[GRID_MAX_AXES]; /* NULL for a draw that neither predicate reads */
    const JetPred *given;                    /* what earlier tests have shown */
    const JetPred *test;
} PassingTest;

/* Evaluates the test on about so many boxes at most, and adds their number to *used. */
CoinOdds odds_of_test(const PassingTest *test, size_t boxes, size_t *used);

/* For a probability from 0 to 1. */
CoinOdds odds_of_rational(const fmpq *probability);

#endif
