#include "engine/graph/distribution.h"

/* m[k] = sum over j < k of C(n, j) m[j] */
static void binomial_sum(Arena *arena, fmpq *m, size_t k, size_t n) {
    fmpz *choose = integers_new(arena, 1);
    fmpq *term = rationals_new(arena, 1);
    for (size_t j = 0; j < k; j++) {
        fmpz_bin_uiui(choose, n, j);
        fmpq_mul_fmpz(term, m + j, choose);
        fmpq_add(m + k, m + k, term);
    }
}

/* The mean of the derivative of x^(k+1) over [a, b]. */
static fmpq *mean_slope(Arena *arena, const fmpq *a, const fmpq *b, size_t k) {
    return rational_div(
        arena, rational_sub(arena, rational_pow(arena, b, k + 1), rational_pow(arena, a, k + 1)),
        rational_sub(arena, b, a));
}

/* E[X^k] = sum over j of S(k, j) n (n-1) ... (n-j+1) p^j, with Stirling's numbers S. */
static void binomial_moments(Arena *arena, fmpq *m, const fmpq *n, const fmpq *p, size_t highest) {
    fmpq *stirling = rationals_new(arena, highest + 1);
    fmpq *falling = rationals_new(arena, highest + 1);
    fmpq_one(stirling);
    fmpq_one(falling);
    for (size_t k = 1; k <= highest; k++) {
        fmpq_sub_si(falling + k, n, (slong)k - 1);
        fmpq_mul(falling + k, falling + k, rational_mul(arena, falling + k - 1, p));
        for (size_t j = k; j >= 1; j--) {
            fmpq_mul_si(stirling + j, stirling + j, (slong)j);
            fmpq_add(stirling + j, stirling + j, stirling + j - 1);
            fmpq_addmul(m + k, stirling + j, falling + j);
        }
        fmpq_zero(stirling);
    }
}

/* Sets m[k], which is 0, from the moments below it. */
static void next_moment(Arena *arena, fmpq *m, const Distribution *distribution, size_t k) {
    const fmpq *const *arguments = distribution->arguments.items;
    const fmpq *order = rational_of(arena, (slong)k);
    const fmpq *one = m;
    switch (distribution->kind) {
    case DIST_UNIFORM:
        fmpq_div(m + k, mean_slope(arena, arguments[0], arguments[1], k),
                 rational_add(arena, order, one));
        break;
    case DIST_UNIFORM_INT: /* the sum of (x+1)^(k+1) - x^(k+1) telescopes */
        binomial_sum(arena, m, k, k + 1);
        fmpq_sub(m + k, mean_slope(arena, arguments[0], rational_add(arena, arguments[1], one), k),
                 m + k);
        fmpq_div(m + k, m + k, rational_add(arena, order, one));
        break;
    case DIST_DISCRETE:
        for (size_t i = 0; i < distribution->arguments.count; i += 2)
            fmpq_addmul(m + k, rational_pow(arena, arguments[i], k), arguments[i + 1]);
        break;
    case DIST_EXPONENTIAL:
        fmpq_div(m + k, rational_mul(arena, m + k - 1, order), arguments[0]);
        break;
    case DIST_NORMAL: /* Stein's identity */
        fmpq_mul(m + k, arguments[0], m + k - 1);
        if (k >= 2)
            fmpq_addmul(m + k, rational_mul(arena, rational_sub(arena, order, one), arguments[1]),
                        m + k - 2);
        break;
    case DIST_GEOMETRIC: /* X is its least value with probability p, and otherwise 1 + X */
        binomial_sum(arena, m, k, k);
        fmpq_mul(m + k, m + k,
                 rational_div(arena, rational_sub(arena, one, arguments[0]), arguments[0]));
        fmpq_add(m + k, m + k, arguments[1]);
        break;
    case DIST_BINOMIAL:
        break;
    }
}

fmpq *distribution_moments(Arena *arena, const Distribution *distribution, size_t highest) {
    fmpq *m = rationals_new(arena, highest + 1);
    Arena scratch = {0};
    fmpq_one(m);
    if (distribution->kind == DIST_BINOMIAL)
        binomial_moments(&scratch, m, distribution->arguments.items[0],
                         distribution->arguments.items[1], highest);
    else
        for (size_t k = 1; k <= highest; k++)
            next_moment(&scratch, m, distribution, k);
    arena_clear(&scratch);
    return m;
}

void distribution_range(Arena *arena, const fmpq **low, const fmpq **high,
                        const Distribution *distribution) {
    const fmpq *const *arguments = distribution->arguments.items;
    *low = *high = NULL;
    switch (distribution->kind) {
    case DIST_UNIFORM:
    case DIST_UNIFORM_INT:
        *low = arguments[0];
        *high = arguments[1];
        break;
    case DIST_BINOMIAL:
        *low = rational_of(arena, 0);
        *high = arguments[0];
        break;
    case DIST_DISCRETE:
        *low = *high = arguments[0];
        for (size_t i = 2; i < distribution->arguments.count; i += 2) {
            *low = fmpq_cmp(arguments[i], *low) < 0 ? arguments[i] : *low;
            *high = fmpq_cmp(arguments[i], *high) > 0 ? arguments[i] : *high;
        }
        break;
    case DIST_EXPONENTIAL:
        *low = rational_of(arena, 0);
        break;
    case DIST_GEOMETRIC:
        *low = arguments[1];
        break;
    case DIST_NORMAL:
        break;
    }
}

bool distribution_is_integer(const Distribution *distribution) {
    const DistributionKind kind = distribution->kind;
    for (size_t i = 0; kind == DIST_DISCRETE && i < distribution->arguments.count; i += 2)
        if (!rational_is_integer(distribution->arguments.items[i]))
            return false;
    return kind != DIST_UNIFORM && kind != DIST_EXPONENTIAL && kind != DIST_NORMAL;
}

static const fmpq *binomial_probability(Arena *arena, size_t n, const fmpq *p, size_t k) {
    const fmpq *q = rational_sub(arena, rational_of(arena, 1), p);
    return rational_mul(
        arena, rational_binomial(arena, n, k),
        rational_mul(arena, rational_pow(arena, p, k), rational_pow(arena, q, n - k)));
}

Atoms distribution_atoms(Arena *arena, const Distribution *distribution, size_t limit) {
    const fmpq *const *arguments = distribution->arguments.items;
    Atoms atoms = {0};
    if (distribution->kind == DIST_DISCRETE && distribution->arguments.count / 2 <= limit)
        for (size_t i = 0; i < distribution->arguments.count; i += 2)
            LIST_PUSH(arena, &atoms, (Atom){arguments[i], arguments[i + 1]});
    if (distribution->kind != DIST_UNIFORM_INT && distribution->kind != DIST_BINOMIAL)
        return atoms;
    const fmpq *low;
    const fmpq *high;
    distribution_range(arena, &low, &high, distribution);
    const fmpq *width = rational_sub(arena, high, low);
    if (fmpq_cmp_ui(width, limit) >= 0)
        return atoms;
    const size_t last = fmpz_get_ui(fmpq_numref(width));
    fmpq *uniform = rationals_new(arena, 1);
    fmpq_set_si(uniform, 1, last + 1);
    for (size_t k = 0; k <= last; k++)
        LIST_PUSH(arena, &atoms,
                  (Atom){rational_add(arena, low, rational_of(arena, (slong)k)),
                         distribution->kind == DIST_UNIFORM_INT
                             ? uniform
                             : binomial_probability(arena, last, arguments[1], k)});
    return atoms;
}
