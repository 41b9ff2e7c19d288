#include "engine/solver/scaling.h"

#include <math.h>

enum { PASSES = 6 };

/* The binary logarithms of the entries of a row or column, as far as scaling needs them. */
typedef struct {
    double most;
    double sum;
    double weight;
} Spread;

static void spread_add(Spread *spread, const fmpz *value, slong shift, double weight) {
    const double size = (double)((slong)fmpz_bits(value) + shift);
    spread->most = spread->weight == 0 ? size : fmax(spread->most, size);
    spread->sum += weight * size;
    spread->weight += weight;
}

/* The shift that brings the largest entry to about 1, or else the geometric mean. */
static slong spread_shift(Spread spread, bool by_largest) {
    if (spread.weight == 0)
        return 0;
    return -lround(by_largest ? spread.most : spread.sum / spread.weight);
}

/* Over the rows that are `known`; NULL means all. */
static Spread column_spread(const Standard *standard, size_t j, const bool *known) {
    const SparseColumn *column = &standard->columns[j];
    Spread spread = {0};
    for (size_t i = 0; i < column->count; i++)
        if (!known || known[column->rows[i]])
            spread_add(&spread, column->values + i, standard->row_shifts[column->rows[i]], 1);
    return spread;
}

static void add_to_rows(Spread *rows, const Standard *standard, size_t j) {
    const SparseColumn *column = &standard->columns[j];
    for (size_t i = 0; i < column->count; i++)
        spread_add(&rows[column->rows[i]], column->values + i, standard->column_shifts[j], 1);
}

static void scale_columns(Standard *standard, bool by_largest) {
    for (size_t j = 0; j < standard->structural; j++)
        standard->column_shifts[j] = spread_shift(column_spread(standard, j, NULL), by_largest);
    for (size_t i = 0; i < standard->rows; i++)
        standard->column_shifts[standard->structural + i] = -standard->row_shifts[i];
}

static slong binary_log(const fmpq *value) {
    return (slong)fmpz_bits(fmpq_numref(value)) - (slong)fmpz_bits(fmpq_denref(value));
}

/* Sizes spread outward from the right sides and the typical values. A row whose size is known
 * limits its columns, and those give sizes to the further rows that they touch. */
void scaling_by_magnitudes(Standard *standard, const Lp *lp) {
    Arena scratch = {0};
    Spread *rows = NEW(&scratch, Spread, standard->rows);
    bool *known = NEW(&scratch, bool, standard->rows);
    bool *done = NEW(&scratch, bool, standard->structural);
    for (size_t i = 0; i < standard->rows; i++)
        if (!fmpz_is_zero(standard->rhs + i))
            spread_add(&rows[i], standard->rhs + i, 0, 1);
    for (size_t j = 0; j < standard->structural; j++) {
        const fmpq *typical = lp->columns.items[j].typical;
        if (!typical)
            continue;
        standard->column_shifts[j] = binary_log(typical) - binary_log(standard->units + j);
        add_to_rows(rows, standard, j);
    }
    for (bool grown = true; grown;) {
        grown = false;
        for (size_t i = 0; i < standard->rows; i++) {
            if (!known[i])
                standard->row_shifts[i] = spread_shift(rows[i], true);
            known[i] = rows[i].weight > 0;
        }
        for (size_t j = 0; j < standard->structural; j++) {
            const Spread spread = done[j] ? (Spread){0} : column_spread(standard, j, known);
            if (spread.weight == 0)
                continue;
            standard->column_shifts[j] = spread_shift(spread, true);
            add_to_rows(rows, standard, j);
            done[j] = true;
            grown = true;
        }
    }
    scale_columns(standard, true);
    arena_clear(&scratch);
}

/* A column with a single entry fits any scale of its row, so it has no say. The right side weighs
 * as much as the rest of its row. */
static void scale_rows(Standard *standard, bool by_largest) {
    Arena scratch = {0};
    Spread *rows = NEW(&scratch, Spread, standard->rows);
    for (size_t j = 0; j < standard->structural; j++)
        if (standard->columns[j].count > 1)
            add_to_rows(rows, standard, j);
    for (size_t i = 0; i < standard->rows; i++) {
        if (!fmpz_is_zero(standard->rhs + i) && (!by_largest || rows[i].weight == 0))
            spread_add(&rows[i], standard->rhs + i, 0, 1 + rows[i].weight);
        standard->row_shifts[i] = spread_shift(rows[i], by_largest);
    }
    arena_clear(&scratch);
}

void scaling_by_means(Standard *standard) {
    for (size_t i = 0; i < standard->rows; i++)
        standard->row_shifts[i] = -(slong)fmpz_bits(standard->rhs + i);
    for (size_t pass = 0; pass < PASSES; pass++) {
        scale_columns(standard, false);
        scale_rows(standard, pass == PASSES - 1);
    }
    scale_columns(standard, true);
}
