/* The values of variables and costs, each in one word.
 *
 * A value is a rational number, or a ray: some number that is only known to be at least, or at
 * most, a rational. Small integers stand for themselves, and the others are numbered in a pool. So
 * two values are the same exactly if their words are. */
#ifndef TAILBOUND_PROOF_TABLE_VALUES_H
#define TAILBOUND_PROOF_TABLE_VALUES_H

#include "engine/algebra/rational.h"
#include "engine/proof/table/tuples.h"

typedef int64_t Value;

typedef enum { EXTENT_POINT, EXTENT_AT_LEAST, EXTENT_AT_MOST, EXTENT_ANY } Extent;

#define SMALL_VALUES (INT64_C(1) << 60)

/* Nothing is known of it. It also stands for a number of more than MAX_VALUE_BITS. */
#define VALUE_ANY INT64_MIN

enum { MAX_VALUE_BITS = 1 << 16 };

/* Start with `Values values = {.tuples.arena = arena}`. */
typedef struct {
    Tuples tuples; /* the extent and the digits of each */
    LIST(const fmpq *) numbers;
    LIST(int64_t) digits; /* scratch */
} Values;

static inline bool value_is_small(Value value) {
    return value > -SMALL_VALUES && value < SMALL_VALUES;
}

Value value_of(Values *values, Extent extent, const fmpq *number);

/* Sets the number, or the end of the ray; or 0 for VALUE_ANY. */
Extent value_read(fmpq *number, const Values *values, Value value);

Extent value_extent(const Values *values, Value value);

/* The extent of a sum of two values, and of a value times a number of that sign. */
Extent extent_of_sum(Extent a, Extent b);
Extent extent_of_multiple(Extent extent, int sign);

Value value_add(Values *values, Value a, Value b);

/* floor(a / b). It is VALUE_ANY unless b is a positive number. */
Value value_floor(Values *values, Value a, Value b);

/* A ray that begins at the limit, if the value lies within that ray; otherwise the value. */
Value value_widen(Values *values, Value value, Value ray);

/* `5/2`, `>=3` or `<=-1`. */
const char *value_text(Arena *arena, const Values *values, Value value);

#endif
