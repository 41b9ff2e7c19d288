/* The entries of a table: a super- or submartingale with a number for each node and order.
 *
 * Let F_k(s) be the expectation, over the transitions from s, of the time elapse: the sum over j of
 * C(k, j) cost^(k-j) u_j(target), with 1 for u_0. At a choice it is the scheduler's pick among the
 * u_k(target). If u_k >= F_k under the worst scheduler, u_k bounds the k-th moment from above. If
 * under the best one u_k <= F_k, and strictly so at each chance node where it is positive, it
 * bounds that moment from below. docs/method/tables.md has the proofs. */
#ifndef TAILBOUND_PROOF_TABLE_ENTRIES_H
#define TAILBOUND_PROOF_TABLE_ENTRIES_H

#include "engine/proof/table/beyond.h"

/* rows[k][node], for k from 1 to the order; either doubles or exact numbers, and the other is NULL.
 * Among upper doubles, rows[0] bounds the probability of reaching a border that is not covered; it
 * may be NULL if there is none. */
typedef struct {
    size_t order;
    double **rows;
    fmpq **exact;
} Entries;

/* What the time elapse of one order needs. */
typedef struct {
    const Chain *chain;
    double *const *rows;
    size_t order; /* 0 takes the plain expectation of rows[0] */
    Direction direction;
    double binomials[MAX_ORDER + 1];
} Expectation;

Expectation expectation_new(const Chain *chain, double *const *rows, size_t order,
                            Direction direction);

/* F_k at a node that is no border, as computed, and how many roundings that is within. An upper
 * one is 0 only if F_k is. */
double expectation_at(const Expectation *expectation, size_t node);
uint64_t expectation_roundings(const Chain *chain, size_t order, size_t node);

/* F_k exactly, for a chain with fractions. */
void expectation_exactly(fmpq *result, const Chain *chain, fmpq *const *rows, size_t order,
                         Direction direction, size_t node);

/* Sets the order and the node where the inequalities fail, if they do. Exact entries need a
 * complete chain with fractions. Exact lower ones need not be strict, and so prove a bound only
 * together with upper entries, which show that every run ends. */
bool entries_check(const Chain *chain, const Entries *entries, Direction direction,
                   const Beyond *beyond, size_t *order, size_t *node);

#endif
