#include "engine/solver/lifting.h"

#include <flint/fmpz_vec.h>

/* A wrong reconstruction is this many bits less likely than with the largest limits. */
enum { SPARE_BITS = 8 };

/* residual = (residual - B digits) / p */
static void advance(fmpz *residual, const ModularFactors *factors, const ulong *digits,
                    bool transposed) {
    for (size_t c = 0; c < factors->size; c++) {
        const SparseColumn *column = &factors->columns[c];
        for (size_t i = 0; (transposed || digits[c] != 0) && i < column->count; i++) {
            const size_t r = column->rows[i];
            const ulong digit = digits[transposed ? r : c];
            if (digit != 0)
                fmpz_submul_ui(residual + (transposed ? c : r), column->values + i, digit);
        }
    }
    for (size_t i = 0; i < factors->size; i++)
        fmpz_divexact_ui(residual + i, residual + i, factors->prime.n);
}

/* Finds the short fractions with these residues, over one denominator. Most entries are short once
 * multiplied by the denominator so far; any other is reconstructed, and its denominator joins. */
static bool reconstruct(Vector x, const fmpz *residues, size_t size, const fmpz *modulus) {
    Arena scratch = {0};
    fmpz *limit = integers_new(&scratch, 2);
    fmpz *more = limit + 1;
    fmpz_one_2exp(limit, fmpz_bits(modulus) / 2 - SPARE_BITS);
    fmpz_one(x.denominator);
    bool ok = true;
    size_t stale = 0; /* the numerators before this one are over an earlier denominator */
    for (size_t i = 0; ok && i < size; i++) {
        fmpz *numerator = x.numerators + i;
        fmpz_mul(numerator, residues + i, x.denominator);
        fmpz_smod(numerator, numerator, modulus);
        if (fmpz_cmpabs(numerator, limit) <= 0)
            continue;
        fmpz *residue = integers_new(&scratch, 1);
        fmpz_mod(residue, numerator, modulus);
        ok = _fmpq_reconstruct_fmpz_2(numerator, more, residue, modulus, limit, limit);
        fmpz_mul(x.denominator, x.denominator, more);
        ok = ok && fmpz_cmp(x.denominator, limit) <= 0;
        stale = i;
    }
    for (size_t i = 0; ok && i < stale; i++) {
        fmpz_mul(x.numerators + i, residues + i, x.denominator);
        fmpz_smod(x.numerators + i, x.numerators + i, modulus);
    }
    arena_clear(&scratch);
    return ok;
}

/* Whether B x = rhs holds exactly. */
static bool solves(Vector x, const ModularFactors *factors, const fmpz *rhs, bool transposed) {
    Arena scratch = {0};
    fmpz *gap = integers_new(&scratch, factors->size);
    _fmpz_vec_scalar_mul_fmpz(gap, rhs, (slong)factors->size, x.denominator);
    for (size_t c = 0; c < factors->size; c++) {
        const SparseColumn *column = &factors->columns[c];
        for (size_t i = 0; i < column->count; i++) {
            const size_t r = column->rows[i];
            fmpz_submul(gap + (transposed ? c : r), column->values + i,
                        x.numerators + (transposed ? r : c));
        }
    }
    const bool exact = _fmpz_vec_is_zero(gap, (slong)factors->size);
    arena_clear(&scratch);
    return exact;
}

/* Each step solves modulo the prime p for one more digit of x in base p. At steps that lie ever
 * further apart, the digits so far are read as fractions and tried. That ends, since x is rational.
 * */
Vector lifting_solve(Arena *arena, const ModularFactors *factors, const fmpz *rhs, bool transposed,
                     double *work) {
    const size_t size = factors->size;
    const Vector x = {integers_new(arena, size), integers_new(arena, 1)};
    Arena scratch = {0};
    fmpz *residual = integers_new(&scratch, size);
    fmpz *sum = integers_new(&scratch, size);
    fmpz *modulus = integers_new(&scratch, 1);
    ulong *digits = NEW(&scratch, ulong, size);
    ulong *reduced = NEW(&scratch, ulong, size);
    size_t entries = 0;
    for (size_t i = 0; i < size; i++)
        entries += factors->columns[i].count + factors->pivots.items[i].rest.count +
                   factors->pivots.items[i].multipliers.count;
    _fmpz_vec_set(residual, rhs, (slong)size);
    fmpz_one(modulus);
    for (size_t step = 1, next_try = 1;; step++) {
        for (size_t i = 0; i < size; i++)
            reduced[i] = fmpz_fdiv_ui(residual + i, factors->prime.n);
        modular_solve(digits, factors, reduced, transposed);
        for (size_t i = 0; i < size; i++)
            fmpz_addmul_ui(sum + i, modulus, digits[i]);
        fmpz_mul_ui(modulus, modulus, factors->prime.n);
        const size_t words = 4 + step / 8;
        *work += (double)(entries + size * words);
        if (step == next_try) {
            if (reconstruct(x, sum, size, modulus) && solves(x, factors, rhs, transposed))
                break;
            next_try += 1 + step / 4;
        }
        advance(residual, factors, digits, transposed);
    }
    arena_clear(&scratch);
    return x;
}
