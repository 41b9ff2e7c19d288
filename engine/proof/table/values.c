#include "engine/proof/table/values.h"

static void push_digits(Values *values, const fmpz *integer) {
    Arena *arena = values->tuples.arena;
    if (!COEFF_IS_MPZ(*integer)) {
        LIST_PUSH(arena, &values->digits, 0);
        LIST_PUSH(arena, &values->digits, *integer);
        return;
    }
    mpz_t big;
    mpz_init(big);
    fmpz_get_mpz(big, integer);
    LIST_PUSH(arena, &values->digits, mpz_sgn(big) * (int64_t)mpz_size(big));
    for (size_t i = 0; i < mpz_size(big); i++)
        LIST_PUSH(arena, &values->digits, (int64_t)mpz_getlimbn(big, (mp_size_t)i));
    mpz_clear(big);
}

Value value_of(Values *values, Extent extent, const fmpq *number) {
    if (extent == EXTENT_POINT && fmpz_is_one(fmpq_denref(number)) &&
        fmpz_fits_si(fmpq_numref(number)) && value_is_small(fmpz_get_si(fmpq_numref(number))))
        return fmpz_get_si(fmpq_numref(number));
    if (extent == EXTENT_ANY || fmpq_height_bits(number) > MAX_VALUE_BITS)
        return VALUE_ANY;
    Arena *arena = values->tuples.arena;
    values->digits.count = 0;
    LIST_PUSH(arena, &values->digits, (int64_t)extent);
    push_digits(values, fmpq_numref(number));
    push_digits(values, fmpq_denref(number));
    const size_t index = tuples_intern(&values->tuples, values->digits.items, values->digits.count);
    if (index == values->numbers.count)
        LIST_PUSH(arena, &values->numbers, rational_copy(arena, number));
    return SMALL_VALUES + (Value)index;
}

Extent value_extent(const Values *values, Value value) {
    if (value_is_small(value))
        return EXTENT_POINT;
    if (value == VALUE_ANY)
        return EXTENT_ANY;
    return (Extent)tuples_get(&values->tuples, (size_t)(value - SMALL_VALUES))[0];
}

Extent value_read(fmpq *number, const Values *values, Value value) {
    if (value >= SMALL_VALUES) {
        fmpq_set(number, values->numbers.items[value - SMALL_VALUES]);
    } else {
        fmpz_set_si(fmpq_numref(number), value == VALUE_ANY ? 0 : value);
        fmpz_one(fmpq_denref(number));
    }
    return value_extent(values, value);
}

Extent extent_of_sum(Extent a, Extent b) {
    if (a == EXTENT_POINT)
        return b;
    return b == EXTENT_POINT || a == b ? a : EXTENT_ANY;
}

Extent extent_of_multiple(Extent extent, int sign) {
    if (sign == 0)
        return EXTENT_POINT;
    if (sign > 0 || extent == EXTENT_POINT || extent == EXTENT_ANY)
        return extent;
    return extent == EXTENT_AT_LEAST ? EXTENT_AT_MOST : EXTENT_AT_LEAST;
}

/* Two operands as numbers. */
typedef struct {
    fmpq_t a;
    fmpq_t b;
    Extent a_extent;
    Extent b_extent;
} Operands;

static void operands_init(Operands *operands, const Values *values, Value a, Value b) {
    fmpq_init(operands->a);
    fmpq_init(operands->b);
    operands->a_extent = value_read(operands->a, values, a);
    operands->b_extent = value_read(operands->b, values, b);
}

static void operands_clear(Operands *operands) {
    fmpq_clear(operands->a);
    fmpq_clear(operands->b);
}

Value value_add(Values *values, Value a, Value b) {
    if (value_is_small(a) && value_is_small(b) && value_is_small(a + b))
        return a + b;
    Operands x;
    operands_init(&x, values, a, b);
    fmpq_add(x.a, x.a, x.b);
    const Value sum = value_of(values, extent_of_sum(x.a_extent, x.b_extent), x.a);
    operands_clear(&x);
    return sum;
}

/* The floor rises with its argument, so it maps a ray into the ray from the floor of its end. */
Value value_floor(Values *values, Value a, Value b) {
    if (value_is_small(a) && value_is_small(b) && b > 0)
        return a / b - (a % b < 0);
    Operands x;
    operands_init(&x, values, a, b);
    Value result = VALUE_ANY;
    if (x.b_extent == EXTENT_POINT && fmpq_sgn(x.b) > 0) {
        fmpq_div(x.a, x.a, x.b);
        fmpz_fdiv_q(fmpq_numref(x.a), fmpq_numref(x.a), fmpq_denref(x.a));
        fmpz_one(fmpq_denref(x.a));
        result = value_of(values, x.a_extent, x.a);
    }
    operands_clear(&x);
    return result;
}

Value value_widen(Values *values, Value value, Value ray) {
    Operands x;
    operands_init(&x, values, value, ray);
    const int side = fmpq_cmp(x.a, x.b);
    const bool within = (x.a_extent == EXTENT_POINT || x.a_extent == x.b_extent) &&
                        ((x.b_extent == EXTENT_AT_LEAST && side >= 0) ||
                         (x.b_extent == EXTENT_AT_MOST && side <= 0));
    operands_clear(&x);
    return within ? ray : value;
}

static const char *const PREFIXES[] = {
    [EXTENT_POINT] = "", [EXTENT_AT_LEAST] = ">=", [EXTENT_AT_MOST] = "<=", [EXTENT_ANY] = "?"};

const char *value_text(Arena *arena, const Values *values, Value value) {
    if (value_is_small(value))
        return string_format(arena, "%lld", (long long)value);
    fmpq *number = rationals_new(arena, 1);
    const Extent extent = value_read(number, values, value);
    return string_format(arena, "%s%s", PREFIXES[extent], rational_exact(arena, number));
}
