/* A seeded source of random bits: SplitMix64 (Steele, Lea and Flood, 2014). */
#ifndef TAILBOUND_TRUTH_RANDOM_H
#define TAILBOUND_TRUTH_RANDOM_H

#include <stdint.h>

/* Any value is a seed. */
typedef struct {
    uint64_t state;
} Random;

static inline uint64_t random_bits(Random *random) {
    uint64_t z = random->state += UINT64_C(0x9E3779B97F4A7C15);
    z = (z ^ (z >> 30)) * UINT64_C(0xBF58476D1CE4E5B9);
    z = (z ^ (z >> 27)) * UINT64_C(0x94D049BB133111EB);
    return z ^ (z >> 31);
}

/* Uniform on the open interval (0, 1). */
static inline double random_unit(Random *random) {
    return ((double)(int64_t)(random_bits(random) >> 12) + 0.5) * 0x1p-52;
}

/* Uniform on 0 to count - 1, but for a bias of count / 2^64. */
static inline uint64_t random_below(Random *random, uint64_t count) {
    return random_bits(random) % count;
}

#endif
