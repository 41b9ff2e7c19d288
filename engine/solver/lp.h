/* Linear programs over the rationals, solved exactly. */
#ifndef TAILBOUND_SOLVER_LP_H
#define TAILBOUND_SOLVER_LP_H

#include "engine/algebra/rational.h"

enum { LP_OBJECTIVES = 3 };

typedef struct {
    size_t row;
    const fmpq *value; /* not 0 */
} LpEntry;

typedef struct {
    bool free;                        /* otherwise it is at least 0 */
    LIST(LpEntry) entries;            /* at most one for a row */
    const fmpq *costs[LP_OBJECTIVES]; /* NULL for 0 */
    const fmpq *typical;              /* a guess at the size of the value, not 0; or NULL */
} LpColumn;

/* Minimise the objectives, each among the optima of those before it, subject to A x = rhs. */
typedef struct {
    LIST(const fmpq *) rhs; /* NULL for 0 */
    LIST(LpColumn) columns;
    bool brief; /* it is one of many tries, and gets few exact pivots */
} Lp;

typedef enum {
    LP_SOLVED, /* feasible, and optimal unless the budget of exact pivots ran out */
    LP_INFEASIBLE,
    LP_UNBOUNDED,
    LP_GAVE_UP /* no feasible point was found within the budget */
} LpStatus;

/* Sets *values, one for each column, if the status is LP_SOLVED. */
LpStatus lp_solve(Arena *arena, const fmpq **values, const Lp *lp);

/* The same without GLPK, where every column is free and there are at least as many rows. */
LpStatus lp_solve_equations(Arena *arena, const fmpq **values, const Lp *lp);

#endif
