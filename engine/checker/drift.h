/* The witness of ARGUMENT_DRIFT. Its checked form is a DriftBounds. */
#ifndef TAILBOUND_CHECKER_DRIFT_H
#define TAILBOUND_CHECKER_DRIFT_H

#include "engine/proof/drift_bounds.h"

typedef struct {
    DriftShape shape;
    Drift drift;
    Proofs proofs; /* one for each duty */
} DriftWitness;

#endif
