/* The inner loop of a tail: sparse rows of a chain, laid out for vector instructions.
 *
 * Values stand in a ring of layers. A slice is LANES rows side by side, or one wide row spread over
 * the lanes, and each of its slots has one transition for each lane. Where neighbouring states move
 * alike, as most do, a slot reads LANES values in a row and shares its probabilities with others.
 */
#ifndef TAILBOUND_PROOF_TABLE_SLICES_H
#define TAILBOUND_PROOF_TABLE_SLICES_H

#include "engine/proof/table/tuples.h"

#include <stdbool.h>

enum { LANES = 8 };

/* A transition. Its target's value stands at this offset from the start of the current layer. */
typedef struct {
    int32_t offset;
    double chance;
} Read;

typedef struct {
    const Read *items;
    size_t count;
} Reads;

typedef struct {
    int32_t offset;   /* of the first lane, if the others follow it within one layer */
    uint32_t scatter; /* otherwise 1 + the position of all LANES offsets; or 0 */
    uint32_t chances; /* the position of the LANES probabilities */
} Slot;

typedef struct {
    uint32_t first; /* of its slots */
    uint32_t count;
    uint32_t position; /* of its first result within the layer */
    bool wide;         /* it has one result, and not LANES */
    bool chooses;      /* it takes the greatest term, and not their sum */
} RowSlice;

/* Start with `RowSlices slices = {.width = width, .patterns.arena = arena}`. */
typedef struct {
    int32_t width;   /* of a layer */
    Tuples patterns; /* the distinct sets of probabilities */
    LIST(RowSlice) all;
    LIST(Slot) slots;
    LIST(int32_t) offsets;
    LIST(double) chances;
} RowSlices;

/* Adds a slice for up to LANES rows, or if it is `wide`, for one. Lanes that are left over read the
 * layer's first value, and weigh it by 0. */
void slices_add(RowSlices *slices, RowSlice slice, const Reads *rows, size_t count);

typedef struct {
    double *values;
    int32_t size;
    int32_t base; /* where the current layer starts */
} LayerRing;

/* Computes the slices from `from` up to, but without, `to`. Each result starts from FAINT, which
 * makes up for any underflow and keeps subnormal numbers out of the ring. A row with n transitions
 * adds at most n + LANES + 1 roundings to those of its probabilities and values. */
void slices_run(const RowSlices *slices, size_t from, size_t to, LayerRing ring);

#endif
