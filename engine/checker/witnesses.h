/* The witnesses of the paper's method, and what their rules make of them. docs/formats.md gives
 * the same fields as JSON. */
#ifndef TAILBOUND_CHECKER_WITNESSES_H
#define TAILBOUND_CHECKER_WITNESSES_H

#include "engine/checker/checker.h"
#include "engine/proof/exponential.h"
#include "engine/proof/moments.h"

/* ARGUMENT_INVARIANT. The witness is an Invariant whose graph is not read, and the checked form is
 * an Invariant with the graph that the checker has derived. */

/* ARGUMENT_MARTINGALE: one level. Above the first, it stands on the last of its uses. A
 * submartingale also uses a supermartingale for the steps, for the sake of optional stopping. */
typedef struct {
    /* These five are of the first level only. Above it `templated` is NULL. */
    Direction direction;
    Cost cost;
    bool plain;
    bool *templated;
    VarSet *split;

    Component eta; /* only the entries at the templates are read */
    Proofs proofs; /* one for each case */
} LevelWitness;

typedef struct {
    Martingale martingale; /* this level is its top */
    Proofs proofs;
    const Argument *below; /* NULL at order 1 */
    const fmpq *value;     /* of the top level at the given inputs */
    bool bounds_cost;      /* it counts what T does, and not the steps of a program with ticks */
} CheckedLevel;

/* The level of that order in the martingale that ends with `top`; NULL if that is not so high. */
const Argument *level_argument_at(const Argument *top, size_t order);

/* ARGUMENT_MARKOV: Pr(T >= d) <= E[T^order] / d^order, with the moment that its uses show. */
typedef struct {
    size_t order;
} MarkovWitness;

/* ARGUMENT_MAJORANT: Pr(T >= d) <= E[p(T)] from the deadline on, by the moments its uses show. */
typedef struct {
    Majorant polynomial;
    const fmpq *deadline;
} MajorantWitness;

/* ARGUMENT_RANGES: limits on the changes of the first level that it uses last, one for each
 * outcome of each move. It shows no bound by itself. The checked form is a Differences. */
typedef LIST(Range) RangesWitness;

/* ARGUMENT_EXPONENTIAL. The witness is an Exponential for the last ranges among its uses. */
typedef struct {
    const fmpq *theta;
    const fmpq *log_mean; /* at least log E[exp(theta T)] */
} CheckedExponential;

#endif
