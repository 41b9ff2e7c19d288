#include "engine/proof/grid/staircase.h"

#include "engine/proof/grid/span.h"

Staircase staircase_new(Arena *arena, Rounding rounding, const fmpq *first, const fmpq *step,
                        const double *tails, size_t count) {
    assert(count > 0 && fmpq_sgn(first) > 0 && fmpq_sgn(step) > 0);
    double *copy = arena_copy(arena, tails, count, sizeof *tails);
    for (size_t i = 1; i < count; i++)
        if (rounding == ROUND_UP)
            copy[i] = smaller(copy[i], copy[i - 1]);
        else
            copy[count - 1 - i] = larger(copy[count - 1 - i], copy[count - i]);
    return (Staircase){rounding, rational_copy(arena, first), rational_copy(arena, step), count,
                       copy};
}

const fmpq *staircase_deadline(Arena *arena, const Staircase *staircase, size_t index) {
    return rational_add(arena, staircase->first,
                        rational_mul(arena, staircase->step, rational_of(arena, (slong)index)));
}

/* An upper bound comes from an earlier deadline, and a lower bound from a later one. */
const fmpq *staircase_tail(Arena *arena, const Staircase *staircase, const fmpq *deadline) {
    const bool upper = staircase->rounding == ROUND_UP;
    const fmpq *steps =
        rational_div(arena, rational_sub(arena, deadline, staircase->first), staircase->step);
    const fmpq *index = rational_round(arena, steps, upper ? ROUND_DOWN : ROUND_UP);
    if (fmpq_sgn(index) < 0)
        return upper ? NULL : rational_from_double(arena, staircase->tails[0]);
    if (fmpq_cmp_ui(index, staircase->count) >= 0)
        return upper ? rational_from_double(arena, staircase->tails[staircase->count - 1]) : NULL;
    return rational_from_double(arena, staircase->tails[fmpz_get_ui(fmpq_numref(index))]);
}

static bool is_multiple(Arena *arena, const fmpq *value, const fmpq *unit) {
    return unit && rational_is_integer(rational_div(arena, value, unit));
}

/* The staircase is the tail of a cost that lies at its deadlines, and is stochastically larger than
 * min(T, last), or smaller. From above each drop lies at the deadline after it, and from below at
 * the one before. The sums are of (deadline / last)^k, so that nothing overflows. */
const fmpq *staircase_moments(Arena *arena, const Staircase *staircase, const fmpq *unit,
                              size_t order) {
    const bool upper = staircase->rounding == ROUND_UP;
    const bool gains = upper && is_multiple(arena, staircase->first, unit) &&
                       is_multiple(arena, staircase->step, unit);
    const fmpq *shift = gains ? unit : rational_of(arena, 0);
    const fmpq *last =
        rational_sub(arena, staircase_deadline(arena, staircase, staircase->count - 1), shift);
    fmpq *moments = rationals_new(arena, order + 1);
    fmpq_one(moments);
    if (fmpq_is_zero(last))
        return moments;
    const Span first =
        span_of_rational(rational_div(arena, rational_sub(arena, staircase->first, shift), last));
    const Span step = span_of_rational(rational_div(arena, staircase->step, last));
    Span *sums = NEW(arena, Span, order + 1);
    const double *tails = staircase->tails;
    for (size_t i = 0; order > 0 && i < staircase->count; i++) {
        const bool is_last = i + 1 == staircase->count;
        const double from = upper ? (i > 0 ? tails[i - 1] : 1) : tails[i];
        const double to = is_last ? 0 : tails[upper ? i : i + 1];
        const Span place = span_add(first, span_mul(step, SPAN_OF((double)i)));
        Span term = span_sub(SPAN_OF(from), SPAN_OF(to));
        for (size_t k = 1; k <= order && from > to; k++) {
            term = span_mul(term, place);
            sums[k] = span_add(sums[k], term);
        }
    }
    for (size_t k = 1; k <= order; k++)
        fmpq_mul(moments + k, rational_pow(arena, last, k),
                 rational_from_double(arena, upper ? sums[k].high : larger(sums[k].low, 0)));
    return moments;
}
