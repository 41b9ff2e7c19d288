#include "engine/proof/table/slices.h"

#include "engine/algebra/roundings.h"
#include "engine/base/parallel.h"

#include <string.h>

/* Half of the lanes, which is one register of AVX2. */
enum { HALF = LANES / 2 };
typedef double Half __attribute__((vector_size(HALF * sizeof(double))));

/* Vectors stay in registers only if no call passes them. */
#define ALWAYS_INLINE inline __attribute__((always_inline))

/* Whether a lane's value stands right after that of the lane before it, wherever the ring's base
 * is. The first value of a layer does not follow the last of the one before where the ring wraps.
 */
static bool follows(const RowSlices *slices, Read before, Read read) {
    return read.offset == before.offset + 1 && read.offset % slices->width != 0;
}

static void add_slot(RowSlices *slices, const Read reads[LANES]) {
    Arena *arena = slices->patterns.arena;
    int64_t pattern[LANES];
    bool in_a_row = true;
    for (int32_t lane = 0; lane < LANES; lane++) {
        memcpy(&pattern[lane], &reads[lane].chance, sizeof(double));
        in_a_row &=
            reads[lane].chance > 0 && (lane == 0 || follows(slices, reads[lane - 1], reads[lane]));
    }
    const Slot slot = {reads[0].offset, in_a_row ? 0 : 1 + (uint32_t)slices->offsets.count,
                       LANES * tuples_intern(&slices->patterns, pattern, LANES)};
    const bool is_new = slot.chances == slices->chances.count;
    for (size_t lane = 0; is_new && lane < LANES; lane++)
        LIST_PUSH(arena, &slices->chances, reads[lane].chance);
    for (size_t lane = 0; !in_a_row && lane < LANES; lane++)
        LIST_PUSH(arena, &slices->offsets, reads[lane].offset);
    LIST_PUSH(arena, &slices->slots, slot);
}

void slices_add(RowSlices *slices, RowSlice slice, const Reads *rows, size_t count) {
    assert(slices->width > 0 && count <= (slice.wide ? 1 : LANES));
    size_t longest = 0;
    for (size_t i = 0; i < count; i++)
        longest = rows[i].count > longest ? rows[i].count : longest;
    slice.first = (uint32_t)slices->slots.count;
    slice.count = (uint32_t)(slice.wide ? (longest + LANES - 1) / LANES : longest);
    for (size_t slot = 0; slot < slice.count; slot++) {
        Read reads[LANES] = {{0}};
        for (size_t lane = 0; lane < LANES; lane++) {
            const size_t row = slice.wide ? 0 : lane;
            const size_t at = slice.wide ? slot * LANES + lane : slot;
            if (row < count && at < rows[row].count)
                reads[lane] = rows[row].items[at];
        }
        add_slot(slices, reads);
    }
    LIST_PUSH(slices->patterns.arena, &slices->all, slice);
}

/* An offset is less than the ring's size from its base, and never past the current layer. */
static inline const double *locate(LayerRing ring, int32_t offset) {
    const int32_t index = ring.base + offset;
    return ring.values + (index < 0 ? index + ring.size : index);
}

/* A value for each lane. */
typedef struct {
    Half low;
    Half high;
} Vector;

static ALWAYS_INLINE Vector load(const double *values) {
    return (Vector){{values[0], values[1], values[2], values[3]},
                    {values[4], values[5], values[6], values[7]}};
}

static ALWAYS_INLINE Vector gather(LayerRing ring, const int32_t *at) {
    return (Vector){
        {*locate(ring, at[0]), *locate(ring, at[1]), *locate(ring, at[2]), *locate(ring, at[3])},
        {*locate(ring, at[4]), *locate(ring, at[5]), *locate(ring, at[6]), *locate(ring, at[7])}};
}

/* The products of a slot's probabilities with its values. */
static ALWAYS_INLINE Vector weigh(const RowSlices *slices, Slot slot, LayerRing ring) {
    const Vector chances = load(slices->chances.items + slot.chances);
    if (slot.scatter == 0) {
        const Vector values = load(locate(ring, slot.offset));
        return (Vector){values.low * chances.low, values.high * chances.high};
    }
    const Vector values = gather(ring, slices->offsets.items + (slot.scatter - 1));
    return (Vector){values.low * chances.low, values.high * chances.high};
}

static inline double greater(double a, double b) {
    return a > b ? a : b;
}

static inline void raise_to(Half *most, const Half *term) {
    for (size_t lane = 0; lane < HALF; lane++)
        (*most)[lane] = greater((*most)[lane], (*term)[lane]);
}

static ALWAYS_INLINE void run_choices(const RowSlices *slices, RowSlice slice, LayerRing ring) {
    Half low = {FAINT, FAINT, FAINT, FAINT};
    Half high = low;
    for (uint32_t at = slice.first; at < slice.first + slice.count; at++) {
        const Vector terms = weigh(slices, slices->slots.items[at], ring);
        raise_to(&low, &terms.low);
        raise_to(&high, &terms.high);
    }
    double *result = ring.values + ring.base + slice.position;
    if (slice.wide) {
        raise_to(&low, &high);
        *result = greater(greater(low[0], low[1]), greater(low[2], low[3]));
    } else {
        memcpy(result, &low, sizeof low);
        memcpy(result + HALF, &high, sizeof high);
    }
}

VECTORISED void slices_run(const RowSlices *slices, size_t from, size_t to, LayerRing ring) {
    const RowSlices own = *slices; /* a copy, which no store to the ring can change */
    for (size_t i = from; i < to; i++) {
        const RowSlice slice = own.all.items[i];
        if (slice.chooses) {
            run_choices(slices, slice, ring);
            continue;
        }
        Half low = {FAINT, FAINT, FAINT, FAINT};
        Half high = low;
        for (uint32_t at = slice.first; at < slice.first + slice.count; at++) {
            const Vector terms = weigh(&own, own.slots.items[at], ring);
            low += terms.low;
            high += terms.high;
        }
        double *result = ring.values + ring.base + slice.position;
        if (slice.wide) {
            low += high;
            *result = (low[0] + low[1]) + (low[2] + low[3]);
        } else {
            memcpy(result, &low, sizeof low);
            memcpy(result + HALF, &high, sizeof high);
        }
    }
}
