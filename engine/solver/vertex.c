#include "engine/solver/vertex.h"

static ModularFactors factorise(Arena *arena, const Standard *standard, const size_t *basis) {
    SparseColumn *columns = NEW(arena, SparseColumn, standard->rows);
    for (size_t i = 0; i < standard->rows; i++)
        columns[i] = standard->columns[basis[i]];
    return modular_factorise(arena, columns, standard->rows);
}

/* Replaces each column without a pivot by the unit column of a row without one. */
static void mend(Arena *arena, Vertex *vertex) {
    const Standard *standard = vertex->standard;
    bool *row_used = NEW(arena, bool, standard->rows);
    bool *column_used = NEW(arena, bool, standard->rows);
    for (size_t k = 0; k < vertex->factors.pivots.count; k++) {
        row_used[vertex->factors.pivots.items[k].row] = true;
        column_used[vertex->factors.pivots.items[k].column] = true;
    }
    for (size_t i = 0, row = 0; i < standard->rows; i++) {
        if (column_used[i])
            continue;
        while (row_used[row])
            row++;
        vertex->basis[i] = standard->structural + row;
        row++;
    }
    vertex->factors = factorise(arena, standard, vertex->basis);
}

Vertex vertex_at(Arena *arena, const Standard *standard, const size_t *basis, double *work) {
    Vertex vertex = {.standard = standard,
                     .basis = arena_copy(arena, basis, standard->rows, sizeof *basis),
                     .factors = factorise(arena, standard, basis),
                     .feasible = true,
                     .work = work};
    if (vertex.factors.pivots.count < standard->rows)
        mend(arena, &vertex);
    vertex.values = lifting_solve(arena, &vertex.factors, standard->rhs, false, work);
    for (size_t i = 0; i < standard->rows; i++)
        vertex.feasible &= vertex_violation(&vertex, i) == 0;
    return vertex;
}

int vertex_violation(const Vertex *vertex, size_t i) {
    const VariableRange range = vertex->standard->ranges[vertex->basis[i]];
    const int sign = fmpz_sgn(vertex->values.numerators + i);
    return range == RANGE_FREE || (range == RANGE_NONNEGATIVE && sign > 0) ? 0 : sign;
}

/* The costs of the first phase: the sum of the violations, each in the scale of its column. */
static void violation_costs(fmpz *costs, const Vertex *vertex) {
    const Standard *standard = vertex->standard;
    slong largest = WORD_MIN;
    for (size_t i = 0; i < standard->rows; i++)
        if (vertex_violation(vertex, i) != 0)
            largest = FLINT_MAX(largest, standard->column_shifts[vertex->basis[i]]);
    for (size_t i = 0; i < standard->rows; i++) {
        const size_t j = vertex->basis[i];
        fmpz_set_si(costs + j, vertex_violation(vertex, i));
        if (!fmpz_is_zero(costs + j))
            fmpz_mul_2exp(costs + j, costs + j, (ulong)(largest - standard->column_shifts[j]));
    }
}

/* With the dual solution y of B' y = the basic costs, the price of column j is cost_j - y . A_j.
 * All are multiplied by y's denominator. */
const fmpz *vertex_prices(Arena *arena, const Vertex *vertex, const fmpz *costs) {
    const Standard *standard = vertex->standard;
    const size_t count = standard->structural + standard->rows;
    Arena scratch = {0};
    if (!costs) {
        fmpz *own = integers_new(&scratch, count);
        violation_costs(own, vertex);
        costs = own;
    }
    fmpz *basic_costs = integers_new(&scratch, standard->rows);
    bool *basic = NEW(&scratch, bool, count);
    for (size_t i = 0; i < standard->rows; i++) {
        fmpz_set(basic_costs + i, costs + vertex->basis[i]);
        basic[vertex->basis[i]] = true;
    }
    const Vector dual = lifting_solve(&scratch, &vertex->factors, basic_costs, true, vertex->work);
    fmpz *prices = integers_new(arena, count);
    for (size_t j = 0; j < count; j++) {
        const SparseColumn *column = &standard->columns[j];
        if (basic[j] || standard->ranges[j] == RANGE_ZERO)
            continue;
        fmpz_mul(prices + j, costs + j, dual.denominator);
        for (size_t i = 0; i < column->count; i++)
            fmpz_submul(prices + j, column->values + i, dual.numerators + column->rows[i]);
        *vertex->work += (double)column->count;
    }
    arena_clear(&scratch);
    return prices;
}

size_t vertex_entering(const Vertex *vertex, const fmpz *prices, bool first) {
    const Standard *standard = vertex->standard;
    size_t best = SIZE_MAX;
    slong best_size = WORD_MIN;
    for (size_t j = 0; j < standard->structural; j++) {
        const int sign = fmpz_sgn(prices + j);
        const bool improves = sign < 0 || (sign > 0 && standard->ranges[j] == RANGE_FREE);
        if (!improves)
            continue;
        if (first)
            return j;
        const slong size = (slong)fmpz_bits(prices + j) + standard->column_shifts[j];
        if (size > best_size) {
            best = j;
            best_size = size;
        }
    }
    return best;
}

/* Whether a basic variable reaches 0, and must stop there, when it falls at a rate of this sign. */
static bool blocks(const Vertex *vertex, size_t i, int fall) {
    const VariableRange range = vertex->standard->ranges[vertex->basis[i]];
    const int sign = fmpz_sgn(vertex->values.numerators + i);
    if (fall == 0 || range == RANGE_FREE)
        return false;
    if (sign != 0)
        return sign == fall;
    return range == RANGE_ZERO || fall > 0;
}

/* The ratio test: the least |value / fall| among the variables that block, compared by cross-
 * multiplying. Ties go to the lowest column, as Bland's rule needs. */
size_t vertex_leaving(const Vertex *vertex, size_t entering, const fmpz *prices) {
    const size_t rows = vertex->standard->rows;
    const SparseColumn *column = &vertex->standard->columns[entering];
    Arena scratch = {0};
    fmpz *dense = integers_new(&scratch, rows);
    for (size_t i = 0; i < column->count; i++)
        fmpz_mul_si(dense + column->rows[i], column->values + i, -fmpz_sgn(prices + entering));
    const fmpz *falls =
        lifting_solve(&scratch, &vertex->factors, dense, false, vertex->work).numerators;
    const fmpz *values = vertex->values.numerators;
    fmpz *products = integers_new(&scratch, 2);
    size_t best = SIZE_MAX;
    for (size_t i = 0; i < rows; i++) {
        if (!blocks(vertex, i, fmpz_sgn(falls + i)))
            continue;
        if (best != SIZE_MAX) {
            fmpz_mul(products, values + i, falls + best);
            fmpz_mul(products + 1, values + best, falls + i);
            const int order = fmpz_cmpabs(products, products + 1);
            if (order > 0 || (order == 0 && vertex->basis[i] > vertex->basis[best]))
                continue;
        }
        best = i;
    }
    arena_clear(&scratch);
    return best;
}
