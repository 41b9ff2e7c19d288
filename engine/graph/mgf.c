/* Moment generating functions. Each transcendental value is replaced at once by a rational on the
 * safe side of it, so that all other arithmetic is exact. */
#include "engine/graph/distribution.h"

#include "engine/algebra/outward.h"

/* E[exp(s (X - top))] for X uniform on an interval or its integers, where top is the end with the
 * larger s X, and t = |s| > 0. */
static const fmpq *uniform_decay(Arena *arena, const Distribution *distribution, const fmpq *t) {
    const fmpq *const *ends = distribution->constants;
    const bool discrete = distribution->kind == DIST_UNIFORM_INT;
    const fmpq *length =
        rational_add(arena, rational_sub(arena, ends[1], ends[0]), rational_of(arena, discrete));
    const fmpq *minus_t = rational_neg(arena, t);
    /* (1 - exp(-t length)) / (length t); with 1 - exp(-t) for the last t where X is discrete */
    const fmpq *above = outward_expm1(arena, rational_mul(arena, minus_t, length), ROUND_DOWN);
    const fmpq *below = discrete ? outward_expm1(arena, minus_t, ROUND_UP) : minus_t;
    return rational_div(arena, above, rational_mul(arena, length, below));
}

static const fmpq *discrete_decay(Arena *arena, const Distribution *distribution, const fmpq *s,
                                  const fmpq *top) {
    const fmpq *const *arguments = distribution->constants;
    fmpq *sum = rationals_new(arena, 1);
    for (size_t i = 0; i < distribution->arguments.count; i += 2)
        fmpq_addmul(
            sum, arguments[i + 1],
            outward_exp(arena, rational_mul(arena, s, rational_sub(arena, arguments[i], top))));
    return sum;
}

/* log(1 / (1 - x)) */
static const fmpq *log_geometric_series(Arena *arena, const fmpq *x) {
    const fmpq *one = rational_of(arena, 1);
    if (fmpq_cmp(x, one) >= 0)
        return NULL;
    return outward_log(arena, rational_div(arena, one, rational_sub(arena, one, x)));
}

/* For the successes in n trials of probability p, with 0 < p < 1. The top of a trial is its value
 * with the larger s X, and it falls short of that with probability `miss`. */
static const fmpq *trials_log_mgf(Arena *arena, const fmpq *n, const fmpq *p, const fmpq *s) {
    const fmpq *one = rational_of(arena, 1);
    const bool rising = fmpq_sgn(s) > 0;
    const fmpq *miss = rising ? rational_sub(arena, one, p) : p;
    const fmpq *loss = outward_expm1(arena, rising ? rational_neg(arena, s) : s, ROUND_UP);
    const fmpq *trial =
        outward_log(arena, rational_add(arena, one, rational_mul(arena, miss, loss)));
    return rational_mul(arena, n, rising ? rational_add(arena, trial, s) : trial);
}

const fmpq *distribution_log_mgf(Arena *arena, const Distribution *distribution, const fmpq *s) {
    if (!distribution->constants)
        return NULL;
    if (fmpq_is_zero(s))
        return s;
    const fmpq *const *arguments = distribution->constants;
    const fmpq *one = rational_of(arena, 1);
    const fmpq *low;
    const fmpq *high;
    distribution_range(arena, &low, &high, distribution);
    const fmpq *top = fmpq_sgn(s) > 0 ? high : low;
    const fmpq *size = fmpq_sgn(s) > 0 ? s : rational_neg(arena, s);
    const fmpq *rest = NULL; /* the result, less s top */
    switch (distribution->kind) {
    case DIST_UNIFORM:
    case DIST_UNIFORM_INT:
        rest = outward_log(arena, uniform_decay(arena, distribution, size));
        break;
    case DIST_DISCRETE:
        rest = outward_log(arena, discrete_decay(arena, distribution, s, top));
        break;
    case DIST_BINOMIAL:
        return trials_log_mgf(arena, arguments[0], arguments[1], s);
    case DIST_HYPERGEOMETRIC:
        /* Under a convex function, drawing without replacement gives at most what drawing with it
         * does (Hoeffding 1963, Theorem 4). Marked and drawn can swap, so the fewer are trials. */
        if (fmpq_cmp(arguments[1], arguments[2]) < 0)
            return trials_log_mgf(arena, arguments[1],
                                  rational_div(arena, arguments[2], arguments[0]), s);
        return trials_log_mgf(arena, arguments[2], rational_div(arena, arguments[1], arguments[0]),
                              s);
    case DIST_POISSON: { /* mean (exp(s) - 1) */
        const fmpq *growth = outward_expm1(arena, s, ROUND_UP);
        return growth ? rational_mul(arena, arguments[0], growth) : NULL;
    }
    case DIST_EXPONENTIAL:
        return log_geometric_series(arena, rational_div(arena, s, arguments[0]));
    case DIST_NORMAL: {
        const fmpq *spread = rational_mul(arena, arguments[1], s);
        const fmpq *half = rational_div(arena, spread, rational_of(arena, 2));
        return rational_mul(arena, s, rational_add(arena, arguments[0], half));
    }
    case DIST_GEOMETRIC: { /* p / (1 - q exp(s)) = 1 / (1 - (q/p) (exp(s) - 1)) */
        const fmpq *odds =
            rational_div(arena, rational_sub(arena, one, arguments[0]), arguments[0]);
        const fmpq *growth = outward_expm1(arena, s, ROUND_UP);
        rest = growth ? log_geometric_series(arena, rational_mul(arena, odds, growth)) : NULL;
        top = low;
        break;
    }
    }
    return rest ? rational_add(arena, rest, rational_mul(arena, s, top)) : NULL;
}
