/* The tail of a table at its start, from above and from below. */
#ifndef TAILBOUND_PROOF_TABLE_UNROLL_H
#define TAILBOUND_PROOF_TABLE_UNROLL_H

#include "engine/proof/martingale.h"
#include "engine/proof/table/table.h"

/* Decay is measured over this many layers times a power of 2. Every number up to 10 divides it, so
 * the usual periods of a chain do not blur the measure. */
enum { FIRST_PERIOD = 2520 };

/* How far to go. Any values are sound. */
typedef struct {
    /* The cost of one layer; positive. A cost that is no multiple of it is rounded up for the upper
     * bound, and down for the lower one. */
    const fmpq *unit;
    size_t layers; /* at most MAX_LAYERS */
    double floor;  /* a tail is followed until it is this small */
    int64_t work;  /* for each direction, in transitions */
} Unrolling;

typedef struct Unrolled Unrolled;

const Unrolled *unroll_table(Arena *arena, const Table *table, const Unrolling *unrolling);

/* A bound on the greatest Pr(T >= deadline) of any scheduler; or NULL. */
const fmpq *unrolled_tail(Arena *arena, const Unrolled *unrolled, const fmpq *deadline,
                          Direction direction);

/* How many layers were computed, with how much work; and whether that ran out. */
typedef struct {
    size_t layers;
    int64_t work;
    bool exhausted;
} Expense;

Expense unrolled_expense(const Unrolled *unrolled);

#endif
