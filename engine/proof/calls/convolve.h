/* The inner loops of convolution, on vectors of four doubles. Each sum adds its products in an
 * order that does not depend on the processor, and a sum of n products is within n + 1 roundings.
 */
#ifndef TAILBOUND_PROOF_CALLS_CONVOLVE_H
#define TAILBOUND_PROOF_CALLS_CONVOLVE_H

#include <stddef.h>

/* How many outputs are summed at once. */
enum { CONVOLVE_STRIP = 32 };

/* A sequence that is 0 from `count` on. */
typedef struct {
    const double *at;
    size_t count;
} Sequence;

/* Sets out[k] to the sum over i of u[i] v[k - i], for k below `count`. `out` has room for
 * CONVOLVE_STRIP more numbers than that, and `spare` for three times that many more. */
void convolve_all(double *out, size_t count, Sequence u, Sequence v, double *spare);

/* The sum of u[i] v[count - 1 - i] over i below `count`. */
double convolve_one(const double *u, const double *v, size_t count);

/* Adds weight * row[i] to sum[i], for i below `count`. */
void convolve_add_scaled(double *sum, double weight, const double *row, size_t count);

#endif
