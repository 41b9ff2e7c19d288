/* The discrete Fourier transform in doubles, with a bound on its error. */
#ifndef TAILBOUND_PROOF_CALLS_FOURIER_H
#define TAILBOUND_PROOF_CALLS_FOURIER_H

#include "engine/base/arena.h"

typedef struct {
    double re;
    double im;
} Complex;

/* In units of 2^-53: how far a listed root of unity is from the true one, and how far a product of
 * two complex doubles is from the true product, relative to its modulus (which is sqrt(5)). */
enum { ROOT_ERROR = 6, COMPLEX_PRODUCT_ERROR = 3 };

static inline Complex complex_product(Complex a, Complex b) {
    return (Complex){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

/* exp(2 pi i k / count) for each k below `count`, which is a power of 2. */
const Complex *fourier_roots(Arena *arena, size_t count);

/* Replaces values[k] by the mean over j of values[j] exp(-2 pi i j k / count). Returns an e such
 * that each result errs by at most e times the greatest modulus of a value, if that is at least 1.
 */
double fourier_invert(Complex *values, const Complex *roots, size_t count);

#endif
