#include "engine/solver/modular.h"

#include <assert.h>
#include <flint/ulong_extras.h>

/* The largest prime below 2^62, or 2^30: it is a small fmpz. */
#define PRIME ((UWORD(1) << (FLINT_BITS - 2)) - (FLINT_BITS == 64 ? 57 : 35))

/* The part of the matrix that is not yet eliminated. */
typedef struct {
    Arena *arena;
    ModularFactors *factors;
    Residues *rows;
    bool *row_done;
    Residues *holders;    /* for each column, the rows that have or once had an entry in it */
    size_t *counts;       /* for each column, its entries; 0 once it is done */
    size_t *place;        /* for each column, 1 + its index in the row at hand, or 0 */
    LIST(size_t) singles; /* columns that may have one entry */
} Active;

static void add_entry(Active *active, size_t row, size_t column, ulong value) {
    LIST_PUSH(active->arena, &active->rows[row], (Residue){column, value});
    LIST_PUSH(active->arena, &active->holders[column], (Residue){row, 0});
    active->counts[column]++;
}

static void lose_entry(Active *active, size_t column) {
    if (--active->counts[column] == 1)
        LIST_PUSH(active->arena, &active->singles, column);
}

/* The index of the column's entry in the row, or the row's length. */
static size_t find_entry(const Residues *row, size_t column) {
    size_t i = 0;
    while (i < row->count && row->items[i].index != column)
        i++;
    return i;
}

/* The shortest of the remaining rows that have an entry in the column. */
static size_t shortest_holder(const Active *active, size_t column) {
    size_t best = SIZE_MAX;
    for (size_t i = 0; i < active->holders[column].count; i++) {
        const size_t r = active->holders[column].items[i].index;
        const Residues *row = &active->rows[r];
        if (!active->row_done[r] && (best == SIZE_MAX || row->count < active->rows[best].count) &&
            find_entry(row, column) < row->count)
            best = r;
    }
    return best;
}

/* A column whose pivot causes little fill: one with a single entry, or with the single entry of a
 * row, or else the shortest. SIZE_MAX if no entry is left. */
static size_t choose_column(Active *active) {
    const size_t size = active->factors->size;
    while (active->singles.count > 0) {
        const size_t column = active->singles.items[--active->singles.count];
        if (active->counts[column] == 1)
            return column;
    }
    for (size_t r = 0; r < size; r++)
        if (!active->row_done[r] && active->rows[r].count == 1)
            return active->rows[r].items[0].index;
    size_t best = SIZE_MAX;
    for (size_t c = 0; c < size; c++)
        if (active->counts[c] > 0 && (best == SIZE_MAX || active->counts[c] < active->counts[best]))
            best = c;
    return best;
}

/* row -= multiplier * rest */
static void subtract(Active *active, size_t r, ulong multiplier, Residues rest) {
    const nmod_t prime = active->factors->prime;
    Residues *row = &active->rows[r];
    for (size_t i = 0; i < row->count; i++)
        active->place[row->items[i].index] = i + 1;
    for (size_t i = 0; i < rest.count; i++) {
        const size_t place = active->place[rest.items[i].index];
        const ulong change = nmod_mul(multiplier, rest.items[i].value, prime);
        if (place > 0)
            row->items[place - 1].value = nmod_sub(row->items[place - 1].value, change, prime);
        else
            add_entry(active, r, rest.items[i].index, nmod_neg(change, prime));
    }
    size_t kept = 0;
    for (size_t i = 0; i < row->count; i++) {
        active->place[row->items[i].index] = 0;
        if (row->items[i].value != 0)
            row->items[kept++] = row->items[i];
        else
            lose_entry(active, row->items[i].index);
    }
    row->count = kept;
}

/* Removes the column's entry from the row; 0 if there is none. */
static ulong take_entry(Residues *row, size_t column) {
    const size_t i = find_entry(row, column);
    if (i == row->count)
        return 0;
    const ulong value = row->items[i].value;
    row->items[i] = row->items[--row->count];
    return value;
}

/* Clears the pivot's column in the remaining rows, and notes the multipliers. */
static void eliminate(Active *active, Pivot *pivot) {
    const nmod_t prime = active->factors->prime;
    pivot->inverse = n_invmod(take_entry(&active->rows[pivot->row], pivot->column), prime.n);
    pivot->rest = active->rows[pivot->row];
    active->row_done[pivot->row] = true;
    const Residues holders = active->holders[pivot->column];
    for (size_t i = 0; i < holders.count; i++) {
        const size_t r = holders.items[i].index;
        const ulong value = active->row_done[r] ? 0 : take_entry(&active->rows[r], pivot->column);
        if (value == 0)
            continue;
        const ulong multiplier = nmod_mul(value, pivot->inverse, prime);
        LIST_PUSH(active->arena, &pivot->multipliers, (Residue){r, multiplier});
        if (pivot->rest.count > 0)
            subtract(active, r, multiplier, pivot->rest);
    }
    active->counts[pivot->column] = 0;
    for (size_t i = 0; i < pivot->rest.count; i++)
        lose_entry(active, pivot->rest.items[i].index);
}

ModularFactors modular_factorise(Arena *arena, const SparseColumn *columns, size_t size) {
    ModularFactors factors = {.size = size, .columns = columns};
    nmod_init(&factors.prime, PRIME);
    Active active = {.arena = arena,
                     .factors = &factors,
                     .rows = NEW(arena, Residues, size),
                     .row_done = NEW(arena, bool, size),
                     .holders = NEW(arena, Residues, size),
                     .counts = NEW(arena, size_t, size),
                     .place = NEW(arena, size_t, size)};
    for (size_t c = 0; c < size; c++) {
        for (size_t i = 0; i < columns[c].count; i++) {
            const ulong value = fmpz_fdiv_ui(columns[c].values + i, PRIME);
            if (value != 0)
                add_entry(&active, columns[c].rows[i], c, value);
        }
        if (active.counts[c] == 1)
            LIST_PUSH(arena, &active.singles, c);
    }
    for (size_t column; (column = choose_column(&active)) != SIZE_MAX;) {
        Pivot pivot = {.row = shortest_holder(&active, column), .column = column};
        eliminate(&active, &pivot);
        LIST_PUSH(arena, &factors.pivots, pivot);
    }
    return factors;
}

/* vector -= factor * entries */
static void scatter(ulong *vector, Residues entries, ulong factor, nmod_t prime) {
    for (size_t i = 0; factor != 0 && i < entries.count; i++) {
        ulong *target = vector + entries.items[i].index;
        *target = nmod_sub(*target, nmod_mul(factor, entries.items[i].value, prime), prime);
    }
}

/* start - entries . vector */
static ulong gather(ulong start, Residues entries, const ulong *vector, nmod_t prime) {
    for (size_t i = 0; i < entries.count; i++)
        start = nmod_sub(
            start, nmod_mul(entries.items[i].value, vector[entries.items[i].index], prime), prime);
    return start;
}

/* With B = L U, where L is the multipliers and U the pivots' rows: forward through L and back
 * through U, or for the transpose forward through U' and back through L'. */
void modular_solve(ulong *x, const ModularFactors *factors, ulong *rhs, bool transposed) {
    assert(factors->pivots.count == factors->size);
    const nmod_t prime = factors->prime;
    for (size_t k = 0; k < factors->size; k++) {
        const Pivot *pivot = &factors->pivots.items[k];
        if (transposed) {
            x[pivot->row] = nmod_mul(rhs[pivot->column], pivot->inverse, prime);
            scatter(rhs, pivot->rest, x[pivot->row], prime);
        } else {
            scatter(rhs, pivot->multipliers, rhs[pivot->row], prime);
        }
    }
    for (size_t k = factors->size; k-- > 0;) {
        const Pivot *pivot = &factors->pivots.items[k];
        if (transposed)
            x[pivot->row] = gather(x[pivot->row], pivot->multipliers, x, prime);
        else
            x[pivot->column] =
                nmod_mul(gather(rhs[pivot->row], pivot->rest, x, prime), pivot->inverse, prime);
    }
}
