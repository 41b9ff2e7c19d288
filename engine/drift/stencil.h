/* A family at one degree: V with unknown coefficients. At a fixed rate its obligations are linear
 * in those, so one linear or semidefinite program finds the V that is least at the start. */
#ifndef TAILBOUND_DRIFT_STENCIL_H
#define TAILBOUND_DRIFT_STENCIL_H

#include "engine/checker/drift.h"
#include "engine/drift/family.h"
#include "engine/solver/system.h"

typedef struct {
    const DriftFamily *family;
    Drift forms; /* without a rate */
    size_t unknowns;
    double size; /* about the number of equations in the linear program */
} Stencil;

/* NULL if it would have more than so many unknowns. */
const Stencil *stencil_new(Arena *arena, const DriftFamily *family, size_t degree,
                           size_t most_unknowns);

typedef struct {
    DriftRate rate;
    const fmpq *inputs;      /* where V(start) is to be least */
    const fmpq *least_start; /* as in a Drift */
    const Poly *start;       /* V(start) is to be a multiple of this; or NULL */
    const fmpq *multiple;    /* that multiple, or NULL for the least */
    bool lean;               /* among the best, a V that is small elsewhere too is wanted */
    Csdp *csdp;              /* NULL for products alone */
} StencilTask;

/* NULL if none is found. */
const DriftWitness *stencil_solve(Arena *arena, const Stencil *stencil, StencilTask task);

/* V(start) as CSDP alone sees it, which is far quicker than a proof. False if it sees no V. */
bool stencil_estimate(double *start, const Stencil *stencil, StencilTask task);

#endif
