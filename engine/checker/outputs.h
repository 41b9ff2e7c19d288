/* ARGUMENT_OUTPUTS: the mean, by the potentials of proof/outputs.h. The checked form is the
 * witness with its program. */
#ifndef TAILBOUND_CHECKER_OUTPUTS_H
#define TAILBOUND_CHECKER_OUTPUTS_H

#include "engine/proof/outputs.h"

typedef struct {
    const bool *templated; /* for each location */
    Potentials potentials; /* the last is that of the cost */
} OutputsWitness;

#endif
