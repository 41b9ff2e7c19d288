/* The check of a tail bound, by whichever method it was found. */
#ifndef TAILBOUND_PROOF_TAILS_H
#define TAILBOUND_PROOF_TAILS_H

#include "engine/proof/exponential.h"
#include "engine/proof/moments.h"

typedef enum { TAIL_MARKOV, TAIL_MAJORANT, TAIL_EXPONENTIAL } TailMethod;

typedef struct {
    TailMethod method;
    size_t order;            /* MARKOV */
    Majorant majorant;       /* MAJORANT */
    Exponential exponential; /* EXPONENTIAL */
} TailWitness;

/* What has been checked of a program. */
typedef struct {
    Moments moments;
    const Differences *differences; /* may be NULL */
} Knowledge;

/* An upper bound on Pr(T >= deadline), at most 1; NULL if the witness fails. */
const fmpq *tail_check(Arena *arena, const Knowledge *knowledge, const TailWitness *witness,
                       const fmpq *deadline, Error *error);

/* The same for a exponential that has passed exponential_check, which gave `log_mean`. */
const fmpq *tail_from_exponential(Arena *arena, const fmpq *log_mean, const fmpq *theta,
                                  const fmpq *deadline);

#endif
