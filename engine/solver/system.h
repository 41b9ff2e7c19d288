/* Systems of polynomial inequalities with unknown coefficients, and their exact solution. */
#ifndef TAILBOUND_SOLVER_SYSTEM_H
#define TAILBOUND_SOLVER_SYSTEM_H

#include "engine/base/error.h"
#include "engine/solver/chart.h"
#include "engine/solver/lp.h"

/* goal >= 0 on the domain. The goal is a form, reduced by the region's equations. */
typedef struct {
    Domain *domain;
    const Poly *goal;
    bool lean;  /* ties are broken toward a small goal, its leading terms first */
    bool floor; /* it only keeps a martingale at or above 0 */
} Requirement;

typedef struct {
    size_t unknowns;
    const fmpq *const *typical; /* for each unknown, as in LpColumn; may be NULL */
    LIST(Requirement) requirements;
    const Poly *objective; /* a form without variables, to minimise */
    bool brief;            /* as in an Lp */
    bool centred;          /* the goals are small at the centre of a curved constraint */
} System;

/* How to run CSDP, and how that has gone. */
typedef struct {
    const char *folder;
    double deadline;
    const slong *scales; /* for each slot, the binary logarithm of a typical value */
    bool fine;           /* round its answers closely, which costs the exact LP more */
    bool broken;         /* then `trouble` says how, and it is not run again */
    Error trouble;
} Csdp;

typedef struct {
    LpStatus status;
    const fmpq *values;
    Proofs proofs; /* one for each requirement; not yet checked */
    bool by_csdp;  /* CSDP has answered, whether or not that could be made exact */
} Solution;

/* With products of constraints; and with sums of squares too, unless `csdp` is NULL. */
Solution system_solve(Arena *arena, const System *system, Csdp *csdp);

/* One for each requirement; without a region where that is empty. */
const Chart *system_charts(Arena *arena, const System *system);

/* A linear program with a free column for each unknown, the objective, and no rows yet. */
Lp system_unknowns(Arena *arena, const System *system);

/* The linear program with products of constraints. Its first columns are the unknowns. */
const Lp *system_lp(Arena *arena, const System *system);

#endif
