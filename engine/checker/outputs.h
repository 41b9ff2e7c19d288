/* ARGUMENT_OUTPUTS: the mean, by the potentials of proof/outputs.h. */
#ifndef TAILBOUND_CHECKER_OUTPUTS_H
#define TAILBOUND_CHECKER_OUTPUTS_H

#include "engine/proof/outputs.h"

typedef struct {
    const bool *templated; /* for each location */
    Potentials potentials; /* the last is that of the cost */
} OutputsWitness;

#endif
