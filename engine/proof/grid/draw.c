#include "engine/proof/grid/draw.h"

#include "engine/lang/law.h"

#include <assert.h>

bool draw_is_continuous(const Distribution *law) {
    return law->kind == DIST_UNIFORM || law->kind == DIST_EXPONENTIAL || law->kind == DIST_NORMAL;
}

static Ratio difference(Arena *arena, Ratio a, Ratio b) {
    if (poly_equal(a.denominator, b.denominator))
        return (Ratio){poly_sub(arena, a.numerator, b.numerator), a.denominator};
    return (Ratio){poly_sub(arena, poly_mul(arena, a.numerator, b.denominator),
                            poly_mul(arena, b.numerator, a.denominator)),
                   poly_mul(arena, a.denominator, b.denominator)};
}

/* The law of that kind with the arguments 0 and `second`. */
static Distribution law_from_zero(Arena *arena, const Ring *ring, DistributionKind kind,
                                  const fmpq *second) {
    const fmpq **arguments = NEW(arena, const fmpq *, 2);
    arguments[0] = rational_of(arena, 0);
    arguments[1] = second;
    return law_of_constants(arena, ring, kind, arguments, 2);
}

StandardDraw draw_standardise(Arena *arena, const Ring *ring, const Distribution *law) {
    assert(law->kind != DIST_DISCRETE);
    const Poly *unit = poly_integer(arena, ring, 1);
    const fmpq **one = NEW(arena, const fmpq *, 1);
    *one = rational_of(arena, 1);
    const Ratio *arguments = law->arguments.items;
    StandardDraw draw = {*law, {poly_zero(arena, ring), unit}, {unit, unit}, false};
    if (law->kind == DIST_UNIFORM) {
        draw.law = law_from_zero(arena, ring, law->kind, *one);
        draw.offset = arguments[0];
        draw.scale = difference(arena, arguments[1], arguments[0]);
    } else if (law->kind == DIST_EXPONENTIAL) {
        draw.law = law_of_constants(arena, ring, law->kind, one, 1);
        draw.scale = (Ratio){arguments[0].denominator, arguments[0].numerator};
    } else if (law->kind == DIST_NORMAL) {
        const fmpq *variance = ratio_constant(arena, arguments[1]);
        draw.rooted = !variance || fmpq_sgn(variance) <= 0;
        draw.law = law_from_zero(arena, ring, law->kind, draw.rooted ? *one : variance);
        draw.offset = arguments[0];
        draw.scale = draw.rooted ? arguments[1] : draw.scale;
    } else if (law->kind == DIST_UNIFORM_INT) {
        const fmpq *length = ratio_constant(arena, difference(arena, arguments[1], arguments[0]));
        if (length && fmpq_sgn(length) > 0 && rational_is_integer(length)) {
            draw.law = law_from_zero(arena, ring, law->kind, length);
            draw.offset = arguments[0];
        }
    }
    return draw;
}

bool draw_has_varying_scale(const Location *location) {
    if (location->kind != LOCATION_SAMPLE)
        return false;
    const Distribution *law = &location->statement->distribution;
    if (law->kind != DIST_UNIFORM && law->kind != DIST_EXPONENTIAL)
        return false;
    Arena scratch = {0};
    const Ring *ring = law->arguments.items[0].numerator->ring;
    const bool varies = !ratio_constant(&scratch, draw_standardise(&scratch, ring, law).scale);
    arena_clear(&scratch);
    return varies;
}
