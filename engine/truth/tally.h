/* The statistics of sampled costs. */
#ifndef TAILBOUND_TRUTH_TALLY_H
#define TAILBOUND_TRUTH_TALLY_H

#include "engine/base/arena.h"

#include <stdbool.h>
#include <stdint.h>

#define TALLY_CONFIDENCE 0.95

typedef struct {
    uint64_t runs;
    uint64_t cut_off;
    double least;
    double most;
    size_t order;
    long double *sums; /* of the powers 1 to 2 * order */
    const double *deadlines;
    size_t deadline_count;
    uint64_t *passed[2]; /* finished and cut-off runs, by how many deadlines they reached */
} Tally;

/* A point estimate within its confidence limits. Any of them may be infinite. */
typedef struct {
    double value;
    double lower;
    double upper;
} Estimate;

/* The deadlines ascend, and outlive the tally. */
Tally tally_new(Arena *arena, size_t order, const double *deadlines, size_t count);

/* A cut-off run counts with its cost so far; the upper limits allow for any further cost. */
void tally_add(Tally *tally, double cost, bool cut_off);

/* E[T^k] by the central limit theorem, after at least one run. */
Estimate tally_moment(const Tally *tally, size_t k);

/* Pr(T >= d) for each deadline, with Wilson's score interval. */
const Estimate *tally_tails(Arena *arena, const Tally *tally);

#endif
