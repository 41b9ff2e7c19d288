#include "engine/algebra/outward.h"

enum { PRECISION = 128 };

typedef int Increasing(mpfr_ptr result, mpfr_srcptr argument, mpfr_rnd_t rounding);

static fmpq *apply(Arena *arena, Increasing *function, const fmpq *x, Rounding rounding) {
    const mpfr_rnd_t direction = rounding == ROUND_UP ? MPFR_RNDU : MPFR_RNDD;
    MPFR_DECL_INIT(value, PRECISION);
    fmpq_get_mpfr(value, x, direction);
    function(value, value, direction);
    return rational_from_float(arena, value);
}

fmpq *outward_exp(Arena *arena, const fmpq *x) {
    if (fmpq_cmp_si(x, EXP_REACH) > 0)
        return NULL;
    return apply(arena, mpfr_exp,
                 fmpq_cmp_si(x, -EXP_REACH) < 0 ? rational_of(arena, -EXP_REACH) : x, ROUND_UP);
}

fmpq *outward_expm1(Arena *arena, const fmpq *x, Rounding rounding) {
    return fmpq_cmp_si(x, EXP_REACH) > 0 ? NULL : apply(arena, mpfr_expm1, x, rounding);
}

fmpq *outward_log(Arena *arena, const fmpq *positive) {
    return apply(arena, mpfr_log, positive, ROUND_UP);
}

fmpq *outward_power(Arena *arena, const fmpq *x, size_t power, size_t root, size_t digits,
                    Rounding rounding) {
    if (power == root || fmpq_is_zero(x))
        return rational_shorten(arena, x, digits, rounding);
    const mpfr_rnd_t direction = rounding == ROUND_UP ? MPFR_RNDU : MPFR_RNDD;
    MPFR_DECL_INIT(value, PRECISION);
    fmpq_get_mpfr(value, x, direction);
    mpfr_rootn_ui(value, value, root, direction);
    mpfr_pow_ui(value, value, power, direction);
    return rational_shorten(arena, rational_from_float(arena, value), digits, rounding);
}
