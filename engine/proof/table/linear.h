/* Solves x = b + P x in doubles, where P holds probabilities. Nothing here is trusted: what comes
 * of it is confirmed by entries.h or layers.h. */
#ifndef TAILBOUND_PROOF_TABLE_LINEAR_H
#define TAILBOUND_PROOF_TABLE_LINEAR_H

#include "engine/base/arena.h"

#include <stdint.h>

/* Packed, since reading these is most of the work. */
typedef struct __attribute__((packed, aligned(4))) {
    uint32_t to;
    double chance;
} Link;

/* Row i has the links from first[i] up to, but without, first[i + 1]. */
typedef struct {
    size_t count;
    const uint32_t *first;
    const Link *links;
    const double *leak; /* 1 less the row's sum, which is known without a subtraction */
} Matrix;

typedef struct LinearFactors LinearFactors;

/* NULL if some row never leads to a leak. These functions take their work, in links read, from
 * *fuel, and give up early once that is negative. */
LinearFactors *factors_new(Arena *arena, const Matrix *matrix, int64_t *fuel);

/* Improves the guess x until each equation holds within `tolerance` times its unknown, if it can.
 * Returns about how well they hold, in those terms. */
double factors_solve(LinearFactors *factors, double *x, const double *b, double tolerance,
                     int64_t *fuel);

#endif
