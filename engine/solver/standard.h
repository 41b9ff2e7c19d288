/* A linear program in integers, with the powers of two that bring its numbers near 1. */
#ifndef TAILBOUND_SOLVER_STANDARD_H
#define TAILBOUND_SOLVER_STANDARD_H

#include "engine/solver/lp.h"
#include "engine/solver/modular.h"

typedef enum { RANGE_NONNEGATIVE, RANGE_FREE, RANGE_ZERO } VariableRange;

/* After the `structural` columns comes a unit column for each row, whose variable must be 0. */
typedef struct {
    size_t rows;
    size_t structural;
    SparseColumn *columns;
    VariableRange *ranges;
    fmpz *rhs;
    fmpz *costs[LP_OBJECTIVES];
    fmpq *units; /* a structural variable's value in the Lp is this times its value here */

    /* An entry times 2^(row_shift + column_shift) is about 1 or less, and a variable's value is
     * about 2^column_shift. */
    slong *row_shifts;
    slong *column_shifts;
} Standard;

Standard standard_from(Arena *arena, const Lp *lp);

/* value * 2^shift, kept within the range of a double. */
double shifted_double(const fmpz *value, slong shift);

#endif
