#include "engine/solver/squares.h"

#include "engine/base/clock.h"
#include "engine/solver/csdp.h"
#include "engine/solver/export.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { EIGENVECTOR_BITS = 14, FINE_BITS = 20, MOST_BALANCE_BITS = 8, JACOBI_SWEEPS = 30 };

/* The number of X[i][j], for i <= j, among the entries of the program. */
static size_t gram_entry(const Gram *gram, size_t i, size_t j) {
    return gram->first + j * (j + 1) / 2 + i;
}

/* After a line of dual values come lines `matrix block i j value`; matrix 2 is the primal one. */
static const double *read_entries(Arena *arena, const Sdp *sdp, const char *text) {
    double *entries = NEW(arena, double, sdp->entries);
    text += strcspn(text, "\n");
    while (text[strspn(text, " \t\r\n")] != '\0') {
        double fields[5];
        for (size_t f = 0; f < COUNT_OF(fields); f++) {
            char *end;
            fields[f] = strtod(text, &end);
            const bool is_index = f < 4;
            if (end == text || !isfinite(fields[f]))
                return NULL;
            if (is_index && (fields[f] < 1 || fields[f] > 1e9))
                return NULL;
            text = end;
        }
        const size_t g = (size_t)fields[1] - 1;
        const size_t i = (size_t)fields[2] - 1;
        const size_t j = (size_t)fields[3] - 1;
        if (fields[0] != 2 || g == sdp->grams.count)
            continue;
        if (g > sdp->grams.count || i > j || j >= sdp->grams.items[g].basis.count)
            return NULL;
        entries[gram_entry(&sdp->grams.items[g], i, j)] = fields[4];
    }
    return entries;
}

static const bool *diagonal_entries(Arena *arena, const Sdp *sdp) {
    bool *diagonal = NEW(arena, bool, sdp->entries);
    for (size_t g = 0; g < sdp->grams.count; g++)
        for (size_t j = 0; j < sdp->grams.items[g].basis.count; j++)
            diagonal[gram_entry(&sdp->grams.items[g], j, j)] = true;
    return diagonal;
}

/* The sum of a row's terms. */
static double row_value(const SdpRow *row, const double *entries, const bool *diagonal) {
    double sum = 0;
    for (size_t t = 0; t < row->terms.count; t++) {
        const SdpTerm *term = &row->terms.items[t];
        sum += (diagonal[term->entry] ? 1 : 2) * term->value * entries[term->entry];
    }
    return sum;
}

/* Whether the entries meet each row roughly. An answer that does not is no rounding error of
 * CSDP's. */
static bool meets_equations(Arena *arena, const Sdp *sdp, const double *entries) {
    const bool *diagonal = diagonal_entries(arena, sdp);
    for (size_t r = 0; r < sdp->rows.count; r++) {
        const SdpRow *row = &sdp->rows.items[r];
        if (!(fabs(row->constant - row_value(row, entries, diagonal)) < 1e-3))
            return false;
    }
    return true;
}

/* Rotates rows p and q of an n by n matrix; with strides swapped, its columns. */
static void rotate(double *matrix, size_t n, size_t across, size_t along, size_t p, size_t q,
                   double angle) {
    const double c = cos(angle);
    const double s = sin(angle);
    for (size_t k = 0; k < n; k++) {
        double *a = matrix + p * across + k * along;
        double *b = matrix + q * across + k * along;
        const double old = *a;
        *a = c * old - s * *b;
        *b = s * old + c * *b;
    }
}

/* Jacobi's method. Returns the eigenvectors as rows, and leaves the eigenvalues on the diagonal. */
static const double *diagonalise(Arena *arena, double *a, size_t n) {
    double *vectors = NEW(arena, double, (n * n));
    for (size_t i = 0; i < n; i++)
        vectors[i * n + i] = 1;
    bool rotated = true;
    for (size_t sweep = 0; rotated && sweep < JACOBI_SWEEPS; sweep++) {
        rotated = false;
        for (size_t pair = 0; pair < n * n; pair++) {
            const size_t p = pair / n;
            const size_t q = pair % n;
            if (q <= p || fabs(a[pair]) <= 1e-12 * (fabs(a[p * n + p]) + fabs(a[q * n + q])))
                continue;
            const double angle = atan(2 * a[pair] / (a[q * n + q] - a[p * n + p])) / 2;
            rotate(a, n, n, 1, p, q, angle);
            rotate(a, n, 1, n, p, q, angle);
            rotate(vectors, n, n, 1, p, q, angle);
            rotated = true;
        }
    }
    return vectors;
}

/* The polynomial with these coefficients in the basis, scaled and rounded to integers. */
static const Poly *rounded_root(Arena *arena, const Gram *gram, const double *vector, int bits) {
    Poly *root = poly_zero(arena, gram->product->ring);
    for (size_t i = 0; i < gram->basis.count; i++)
        poly_add_scaled(root, rational_of(arena, lround(ldexp(vector[i], bits))),
                        gram->basis.items[i]);
    return root;
}

/* About the binary logarithm of the square root of a / b, within limits. */
static slong balance_bits(double a, double b) {
    const double bits = log2(fmax(a, 1e-300) / fmax(b, 1e-300)) / 2;
    return lround(fmax(-MOST_BALANCE_BITS, fmin(MOST_BALANCE_BITS, bits)));
}

/* The eigenvectors, and their sums and differences: these span the matrices that are diagonally
 * dominant in the eigenbasis, which leaves the LP room to mend the rounding. With `fine`, each pair
 * is weighted by the roots of its eigenvalues, so that the mending takes little from a small one.
 */
static void add_squares(Arena *arena, Squares *squares, const Gram *gram, const double *entries,
                        bool fine) {
    const size_t n = gram->basis.count;
    double *matrix = NEW(arena, double, (n * n));
    for (size_t j = 0; j < n; j++)
        for (size_t i = 0; i <= j; i++)
            matrix[i * n + j] = matrix[j * n + i] = entries[gram_entry(gram, i, j)];
    const double *vectors = diagonalise(arena, matrix, n);
    const Poly **roots = NEW(arena, const Poly *, n);
    for (size_t j = 0; j < n; j++) {
        roots[j] = rounded_root(arena, gram, vectors + j * n, fine ? FINE_BITS : EIGENVECTOR_BITS);
        LIST_PUSH(arena, squares, (Square){roots[j], gram->product, gram->factors});
        for (size_t i = 0; i < j; i++) {
            fmpq *weight = rational_of(arena, 2);
            fmpq_pow_si(weight, weight,
                        fine ? balance_bits(matrix[i * n + i], matrix[j * n + j]) : 0);
            const Poly *other = poly_scale(arena, roots[i], weight);
            LIST_PUSH(arena, squares,
                      (Square){poly_add(arena, other, roots[j]), gram->product, gram->factors});
            LIST_PUSH(arena, squares,
                      (Square){poly_sub(arena, other, roots[j]), gram->product, gram->factors});
        }
    }
}

/* The entries of CSDP's matrices, or NULL. */
static const double *run(Arena *arena, const Sdp *sdp, Csdp *csdp) {
    /* Should it hang, half of the time is left for the LP. */
    const double deadline = (clock_now() + csdp->deadline) / 2;
    const char *text = NULL;
    const CsdpStatus status = csdp_run(arena, &text, export_sdpa(arena, sdp, false), csdp->folder,
                                       deadline, &csdp->trouble);
    csdp->broken = status == CSDP_BROKEN;
    if (status != CSDP_ANSWERED && status != CSDP_STUCK)
        return NULL;
    const double *entries = read_entries(arena, sdp, text);
    if (entries && meets_equations(arena, sdp, entries))
        return entries;
    if (status == CSDP_ANSWERED) {
        csdp->broken = true;
        error_set(&csdp->trouble, NOWHERE, "csdp returned nonsense: its answer %s",
                  entries ? "does not meet the equations" : "cannot be read");
    }
    return NULL;
}

const Squares *squares_propose(Arena *arena, const System *system, const Chart *charts,
                               Csdp *csdp) {
    Sdp sdp;
    if (csdp->broken || !sdp_build(arena, &sdp, system, charts, csdp->scales))
        return NULL;
    const double *entries = run(arena, &sdp, csdp);
    if (!entries)
        return NULL;
    Squares *squares = NEW(arena, Squares, system->requirements.count);
    for (size_t g = 0; g < sdp.grams.count; g++) {
        const Gram *gram = &sdp.grams.items[g];
        if (gram->basis.count > 1) /* else it is among the products */
            add_squares(arena, &squares[gram->requirement], gram, entries, csdp->fine);
    }
    return squares;
}

bool squares_estimate(double *least, const System *system, Csdp *csdp) {
    Arena scratch = {0};
    Sdp sdp;
    const bool built = !csdp->broken && sdp_build(&scratch, &sdp, system,
                                                  system_charts(&scratch, system), csdp->scales);
    const double *entries = built ? run(&scratch, &sdp, csdp) : NULL;
    if (entries)
        *least = sdp.objective.constant +
                 sdp.unit * row_value(&sdp.objective, entries, diagonal_entries(&scratch, &sdp));
    arena_clear(&scratch);
    return entries != NULL;
}
