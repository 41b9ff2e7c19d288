/* Tail bounds and deadlines by each method. Every one has passed tail_check. */
#ifndef TAILBOUND_TAIL_ESTIMATE_H
#define TAILBOUND_TAIL_ESTIMATE_H

#include "engine/proof/tails.h"
#include "engine/tail/chernoff.h"
#include "engine/tail/majorant.h"

enum { TAIL_METHODS = TAIL_EXPONENTIAL + 1 };

typedef struct {
    Knowledge knowledge; /* with at least one moment */
    const fmpq *unit;    /* deadlines are multiples of it */
    MajorantSearch *majorants;
    Chernoff *chernoff;
} Estimator;

Estimator *estimator_new(Arena *arena, Knowledge knowledge, const fmpq *unit);

/* Pr(T >= deadline) <= bound. `bound` is NULL if the method has nothing to say. */
typedef struct {
    const fmpq *deadline;
    const fmpq *bound;
    TailWitness witness;
} Estimate;

/* How hard to search: for an answer, or for a curve. */
typedef enum { EFFORT_FULL, EFFORT_ROUGH } Effort;

Estimate estimate_tail(Arena *arena, const Estimator *estimator, TailMethod method,
                       const fmpq *deadline, Effort effort);

/* The least deadline whose bound is at most the probability. */
Estimate estimate_deadline(Arena *arena, const Estimator *estimator, TailMethod method,
                           const fmpq *probability, Effort effort);

/* `moment 3`, `moment polynomial` or `exponential`. */
const char *estimate_name(Arena *arena, const TailWitness *witness);

#endif
