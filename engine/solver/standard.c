#include "engine/solver/standard.h"

#include <flint/fmpz_vec.h>
#include <math.h>

enum { FARTHEST_SHIFT = 900 };

double shifted_double(const fmpz *value, slong shift) {
    slong exponent;
    const double mantissa = fmpz_get_d_2exp(&exponent, value);
    return ldexp(mantissa,
                 (int)FLINT_MAX(-FARTHEST_SHIFT, FLINT_MIN(FARTHEST_SHIFT, exponent + shift)));
}

/* The least positive multiple of the values that is integral; *factor is the multiplier. A value
 * may be NULL, for 0. */
static fmpz *clear_denominators(Arena *arena, fmpq *factor, const fmpq *const *values,
                                size_t count) {
    fmpz *integers = integers_new(arena, count);
    fmpz *multiple = fmpq_numref(factor);
    fmpz *divisor = fmpq_denref(factor);
    fmpz_one(multiple);
    for (size_t i = 0; i < count; i++)
        if (values[i] && !fmpz_divisible(multiple, fmpq_denref(values[i])))
            fmpz_lcm(multiple, multiple, fmpq_denref(values[i]));
    for (size_t i = 0; i < count; i++) {
        if (!values[i])
            continue;
        fmpz_divexact(integers + i, multiple, fmpq_denref(values[i]));
        fmpz_mul(integers + i, integers + i, fmpq_numref(values[i]));
    }
    _fmpz_vec_content(divisor, integers, (slong)count);
    if (fmpz_is_zero(divisor))
        fmpz_one(divisor);
    _fmpz_vec_scalar_divexact_fmpz(integers, integers, (slong)count, divisor);
    fmpq_canonicalise(factor);
    return integers;
}

static void convert_columns(Arena *arena, Standard *standard, const Lp *lp) {
    Arena scratch = {0};
    const fmpq **values = NEW(&scratch, const fmpq *, standard->rows);
    for (size_t j = 0; j < standard->structural; j++) {
        const LpColumn *column = &lp->columns.items[j];
        size_t *rows = NEW(arena, size_t, column->entries.count);
        for (size_t i = 0; i < column->entries.count; i++) {
            rows[i] = column->entries.items[i].row;
            values[i] = column->entries.items[i].value;
        }
        standard->columns[j] = (SparseColumn){
            column->entries.count, rows,
            clear_denominators(arena, standard->units + j, values, column->entries.count)};
        standard->ranges[j] = column->free ? RANGE_FREE : RANGE_NONNEGATIVE;
    }
    size_t *rows = NEW(arena, size_t, standard->rows);
    fmpz *one = integers_new(arena, 1);
    fmpz_one(one);
    for (size_t i = 0; i < standard->rows; i++) {
        rows[i] = i;
        standard->columns[standard->structural + i] = (SparseColumn){1, rows + i, one};
        standard->ranges[standard->structural + i] = RANGE_ZERO;
    }
    arena_clear(&scratch);
}

static fmpz *convert_costs(Arena *arena, const Standard *standard, const Lp *lp, size_t objective) {
    Arena scratch = {0};
    const size_t count = standard->structural + standard->rows;
    const fmpq **costs = NEW(&scratch, const fmpq *, count);
    for (size_t j = 0; j < standard->structural; j++) {
        const fmpq *cost = lp->columns.items[j].costs[objective];
        costs[j] = cost ? rational_mul(&scratch, cost, standard->units + j) : NULL;
    }
    fmpz *integers = clear_denominators(arena, rationals_new(&scratch, 1), costs, count);
    arena_clear(&scratch);
    return integers;
}

Standard standard_from(Arena *arena, const Lp *lp) {
    const size_t count = lp->columns.count + lp->rhs.count;
    Standard standard = {.rows = lp->rhs.count,
                         .structural = lp->columns.count,
                         .columns = NEW(arena, SparseColumn, count),
                         .ranges = NEW(arena, VariableRange, count),
                         .units = rationals_new(arena, lp->columns.count),
                         .row_shifts = NEW(arena, slong, lp->rhs.count),
                         .column_shifts = NEW(arena, slong, count)};
    convert_columns(arena, &standard, lp);
    for (size_t k = 0; k < LP_OBJECTIVES; k++)
        standard.costs[k] = convert_costs(arena, &standard, lp, k);
    fmpq *factor = rationals_new(arena, 1);
    standard.rhs = clear_denominators(arena, factor, lp->rhs.items, lp->rhs.count);
    for (size_t j = 0; j < standard.structural; j++)
        fmpq_div(standard.units + j, standard.units + j, factor);
    return standard;
}
