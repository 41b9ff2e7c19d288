/* A family of drift functions: a shape with its obligations, of any degree and at any rate. */
#ifndef TAILBOUND_DRIFT_FAMILY_H
#define TAILBOUND_DRIFT_FAMILY_H

#include "engine/proof/drift.h"
#include "engine/synth/templates.h"

typedef struct {
    const Templates *templates;
    bool pinned;
    bool by_arrival;
    const Poly *divisor; /* at each anchor where it is at least 1; or NULL */
} FamilyPlan;

typedef struct {
    const Templates *templates;
    const Rounds *rounds;
    Duties duties;
    Domain **domains;   /* for each duty */
    const fmpq *period; /* a cost that suits z, such as that of every round */
    bool curved;        /* a constraint is not linear */
} DriftFamily;

/* NULL where the plan does not fit the program. */
const DriftFamily *family_new(Arena *arena, FamilyPlan plan);

/* The least value that the regions allow a variable, or NULL. */
const fmpq *least_value(Arena *arena, Regions regions, size_t variable);

#endif
