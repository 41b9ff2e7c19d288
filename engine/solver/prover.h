/* Single questions about a region. `csdp` may be NULL; it is used where products do not do. */
#ifndef TAILBOUND_SOLVER_PROVER_H
#define TAILBOUND_SOLVER_PROVER_H

#include "engine/solver/system.h"

/* Whether the region was shown empty. */
bool prover_refute(Arena *arena, Proof *proof, const Region *region, Csdp *csdp);

/* The least c found with c - p >= 0 on the domain, or NULL. p is reduced by its equations. */
const fmpq *prover_maximum(Arena *arena, Proof *proof, Domain *domain, const Poly *p, Csdp *csdp);

#endif
