#include "engine/proof/calls/convolve.h"

#include "engine/base/parallel.h"

#include <string.h>

enum { LANES = 4, STRIP_VECTORS = CONVOLVE_STRIP / LANES };

/* Four doubles in a row, at any address that a double may have. */
typedef double Lanes __attribute__((vector_size(LANES * sizeof(double)), aligned(8), may_alias));

/* The sums of one strip stay in registers while u runs past. Zeros stand on both sides of v, so no
 * strip needs a case of its own. */
VECTORISED void convolve_all(double *out, size_t count, Sequence u, Sequence v, double *spare) {
    u.count = u.count < count ? u.count : count;
    v.count = v.count < count ? v.count : count;
    if (u.count > v.count) {
        const Sequence shorter = v;
        v = u;
        u = shorter;
    }
    memset(spare, 0, CONVOLVE_STRIP * sizeof *spare);
    memcpy(spare + CONVOLVE_STRIP, v.at, v.count * sizeof *spare);
    memset(spare + CONVOLVE_STRIP + v.count, 0, 2 * CONVOLVE_STRIP * sizeof *spare);
    for (size_t k = 0; k < count; k += CONVOLVE_STRIP) {
        const size_t end = u.count < k + CONVOLVE_STRIP ? u.count : k + CONVOLVE_STRIP;
        Lanes sums[STRIP_VECTORS] = {{0}};
        for (size_t i = k >= v.count ? k + 1 - v.count : 0; i < end; i++) {
            const Lanes *window = (const Lanes *)(spare + (CONVOLVE_STRIP + k - i));
#pragma GCC unroll 8
            for (size_t j = 0; j < STRIP_VECTORS; j++)
                sums[j] += u.at[i] * window[j];
        }
#pragma GCC unroll 8
        for (size_t j = 0; j < STRIP_VECTORS; j++)
            ((Lanes *)(out + k))[j] = sums[j];
    }
}

VECTORISED double convolve_one(const double *u, const double *v, size_t count) {
    enum { CHAINS = 4 }; /* independent sums, to hide the latency of an addition */
    Lanes sums[CHAINS] = {{0}};
    size_t i = 0;
    for (; i + CHAINS * LANES <= count; i += CHAINS * LANES) {
#pragma GCC unroll 4
        for (size_t j = 0; j < CHAINS; j++) {
            const Lanes back = *(const Lanes *)(v + (count - i - (j + 1) * LANES));
            sums[j] += ((const Lanes *)(u + i))[j] * (Lanes){back[3], back[2], back[1], back[0]};
        }
    }
    const Lanes all = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    double sum = (all[0] + all[1]) + (all[2] + all[3]);
    for (; i < count; i++)
        sum += u[i] * v[count - 1 - i];
    return sum;
}

VECTORISED void convolve_add_scaled(double *sum, double weight, const double *row, size_t count) {
    size_t i = 0;
    for (; i + LANES <= count; i += LANES)
        *(Lanes *)(sum + i) += weight * *(const Lanes *)(row + i);
    for (; i < count; i++)
        sum[i] += weight * row[i];
}
