#include "engine/lang/law.h"

const fmpq *ratio_constant(Arena *arena, Ratio ratio) {
    if (!poly_is_constant(ratio.numerator) || !poly_is_constant(ratio.denominator))
        return NULL;
    return poly_constant_term(arena, ratio.numerator);
}

const fmpq *law_least_marked(Arena *arena, const fmpq *const *values) {
    fmpq *least = rational_sub(arena, rational_add(arena, values[1], values[2]), values[0]);
    if (fmpq_sgn(least) < 0)
        fmpq_zero(least);
    return least;
}

/* The one value that a distribution takes, or NULL if it takes more or is a Disc already. */
static const fmpq *certain_value(Arena *arena, DistributionKind kind, const fmpq *const *values) {
    switch (kind) {
    case DIST_UNIFORM:
    case DIST_UNIFORM_INT:
        return fmpq_equal(values[0], values[1]) ? values[0] : NULL;
    case DIST_BINOMIAL:
        if (fmpq_is_zero(values[0]) || rational_is_integer(values[1]))
            return rational_mul(arena, values[0], values[1]);
        return NULL;
    case DIST_NORMAL:
        return fmpq_is_zero(values[1]) ? values[0] : NULL;
    case DIST_GEOMETRIC:
        return fmpq_is_one(values[0]) ? values[1] : NULL;
    case DIST_POISSON:
        return fmpq_is_zero(values[0]) ? values[0] : NULL;
    case DIST_HYPERGEOMETRIC: { /* the greatest value is the lesser of marked and drawn */
        const fmpq *least = law_least_marked(arena, values);
        return fmpq_equal(least, values[1]) || fmpq_equal(least, values[2]) ? least : NULL;
    }
    default:
        return NULL;
    }
}

Distribution law_of_constants(Arena *arena, const Ring *ring, DistributionKind kind,
                              const fmpq *const *values, size_t count) {
    const fmpq *certain[] = {certain_value(arena, kind, values), rational_of(arena, 1)};
    if (certain[0])
        return law_of_constants(arena, ring, DIST_DISCRETE, certain, COUNT_OF(certain));
    Distribution law = {.kind = kind,
                        .constants = arena_copy(arena, values, count, sizeof *values)};
    const Poly *one = poly_integer(arena, ring, 1);
    for (size_t i = 0; i < count; i++)
        LIST_PUSH(arena, &law.arguments, (Ratio){poly_constant(arena, ring, values[i]), one});
    return law;
}

Distribution law_of_coin(Arena *arena, const Ring *ring, const fmpq *p) {
    const fmpq *one = rational_of(arena, 1);
    const fmpq *certain[] = {p, one};
    const fmpq *both[] = {rational_of(arena, 0), rational_sub(arena, one, p), one, p};
    return rational_is_integer(p)
               ? law_of_constants(arena, ring, DIST_DISCRETE, certain, COUNT_OF(certain))
               : law_of_constants(arena, ring, DIST_DISCRETE, both, COUNT_OF(both));
}
