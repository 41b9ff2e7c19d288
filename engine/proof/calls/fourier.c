#include "engine/proof/calls/fourier.h"

#include "engine/algebra/rational.h"

#include <assert.h>

/* Each part is rounded once from far more digits, so the root is within 1 unit of 2^-53. */
static Complex root_of_unity(size_t k, size_t count) {
    enum { PRECISION = 128 };
    Arena scratch = {0};
    mpfr_ptr numbers = floats_new(&scratch, 3, PRECISION);
    mpfr_const_pi(numbers, MPFR_RNDN);
    mpfr_mul_ui(numbers, numbers, 2 * k, MPFR_RNDN);
    mpfr_div_ui(numbers, numbers, count, MPFR_RNDN);
    mpfr_sin_cos(numbers + 1, numbers + 2, numbers, MPFR_RNDN);
    const Complex root = {mpfr_get_d(numbers + 2, MPFR_RNDN), mpfr_get_d(numbers + 1, MPFR_RNDN)};
    arena_clear(&scratch);
    return root;
}

/* Every root is one product of two, from lists of about sqrt(count) each. */
const Complex *fourier_roots(Arena *arena, size_t count) {
    assert(count > 0 && (count & (count - 1)) == 0);
    size_t step = 1;
    while (step * step < count)
        step *= 2;
    Complex *roots = NEW(arena, Complex, count);
    for (size_t k = 0; k < step; k++)
        roots[k] = root_of_unity(k, count);
    for (size_t base = step; base < count; base += step) {
        const Complex coarse = root_of_unity(base, count);
        for (size_t k = 0; k < step; k++)
            roots[base + k] = complex_product(coarse, roots[k]);
    }
    return roots;
}

static void reverse_bits(Complex *values, size_t count) {
    for (size_t i = 1, j = 0; i < count; i++) {
        size_t bit = count / 2;
        for (; j & bit; bit /= 2)
            j ^= bit;
        j |= bit;
        if (i < j) {
            const Complex other = values[j];
            values[j] = values[i];
            values[i] = other;
        }
    }
}

/* Cooley and Tukey's algorithm, halving at each stage. A stage takes the mean of one value and
 * another that is turned by a root, so neither a modulus nor an earlier error grows. It adds the
 * errors of a root, a product and a sum; twice that covers the higher orders and any underflow. */
double fourier_invert(Complex *values, const Complex *roots, size_t count) {
    reverse_bits(values, count);
    double error = 0;
    for (size_t half = 1; half < count; half *= 2) {
        const size_t stride = count / (2 * half);
        for (size_t start = 0; start < count; start += 2 * half) {
            for (size_t k = 0; k < half; k++) {
                const Complex root = {roots[k * stride].re, -roots[k * stride].im};
                const Complex a = values[start + k];
                const Complex b = complex_product(root, values[start + half + k]);
                values[start + k] = (Complex){(a.re + b.re) / 2, (a.im + b.im) / 2};
                values[start + half + k] = (Complex){(a.re - b.re) / 2, (a.im - b.im) / 2};
            }
        }
        error += 2 * (ROOT_ERROR + COMPLEX_PRODUCT_ERROR + 1) * 0x1p-53;
    }
    return error;
}
