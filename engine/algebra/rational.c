#include "engine/algebra/rational.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void release_rational(void *item) {
    fmpq_clear(item);
}

static void release_integer(void *item) {
    fmpz_clear(item);
}

static void release_float(void *item) {
    mpfr_clear(item);
}

fmpq *rationals_new(Arena *arena, size_t count) {
    fmpq *values = arena_alloc_with(arena, count, sizeof *values, release_rational);
    for (size_t i = 0; i < count; i++)
        fmpq_init(values + i);
    return values;
}

fmpz *integers_new(Arena *arena, size_t count) {
    return arena_alloc_with(arena, count, sizeof(fmpz), release_integer); /* zero bits are 0 */
}

mpfr_ptr floats_new(Arena *arena, size_t count, mpfr_prec_t precision) {
    mpfr_ptr values = arena_alloc_with(arena, count, sizeof *values, release_float);
    for (size_t i = 0; i < count; i++) {
        mpfr_init2(values + i, precision);
        mpfr_set_zero(values + i, 1);
    }
    return values;
}

fmpq *rational_of(Arena *arena, slong value) {
    fmpq *result = rationals_new(arena, 1);
    fmpq_set_si(result, value, 1);
    return result;
}

fmpq *rational_copy(Arena *arena, const fmpq *value) {
    fmpq *result = rationals_new(arena, 1);
    fmpq_set(result, value);
    return result;
}

fmpq *rational_add(Arena *arena, const fmpq *a, const fmpq *b) {
    fmpq *result = rationals_new(arena, 1);
    fmpq_add(result, a, b);
    return result;
}

fmpq *rational_sub(Arena *arena, const fmpq *a, const fmpq *b) {
    fmpq *result = rationals_new(arena, 1);
    fmpq_sub(result, a, b);
    return result;
}

fmpq *rational_mul(Arena *arena, const fmpq *a, const fmpq *b) {
    fmpq *result = rationals_new(arena, 1);
    fmpq_mul(result, a, b);
    return result;
}

fmpq *rational_div(Arena *arena, const fmpq *a, const fmpq *nonzero) {
    fmpq *result = rationals_new(arena, 1);
    fmpq_div(result, a, nonzero);
    return result;
}

fmpq *rational_neg(Arena *arena, const fmpq *a) {
    fmpq *result = rationals_new(arena, 1);
    fmpq_neg(result, a);
    return result;
}

fmpq *rational_pow(Arena *arena, const fmpq *a, size_t exponent) {
    fmpq *result = rationals_new(arena, 1);
    fmpq_pow_si(result, a, (slong)exponent);
    return result;
}

fmpq *rational_binomial(Arena *arena, size_t n, size_t k) {
    fmpq *result = rationals_new(arena, 1);
    fmpz_bin_uiui(fmpq_numref(result), n, k);
    return result;
}

fmpq *rational_round(Arena *arena, const fmpq *value, Rounding rounding) {
    fmpq *result = rationals_new(arena, 1);
    if (rounding == ROUND_UP)
        fmpz_cdiv_q(fmpq_numref(result), fmpq_numref(value), fmpq_denref(value));
    else
        fmpz_fdiv_q(fmpq_numref(result), fmpq_numref(value), fmpq_denref(value));
    return result;
}

fmpq *rational_round_to(Arena *arena, const fmpq *value, const fmpq *step, Rounding rounding) {
    fmpq *result = rational_round(arena, rational_div(arena, value, step), rounding);
    fmpq_mul(result, result, step);
    return result;
}

bool rational_is_integer(const fmpq *value) {
    return fmpz_is_one(fmpq_denref(value));
}

fmpq *rational_from_float(Arena *arena, mpfr_srcptr value) {
    fmpq *result = rationals_new(arena, 1);
    mpq_t exact;
    mpq_init(exact);
    mpfr_get_q(exact, value);
    fmpq_set_mpq(result, exact);
    mpq_clear(exact);
    return result;
}

fmpq *rational_from_double(Arena *arena, double value) {
    MPFR_DECL_INIT(exact, 53);
    mpfr_set_d(exact, value, MPFR_RNDN);
    return rational_from_float(arena, exact);
}

double rational_to_double(const fmpq *value, Rounding rounding) {
    const mpfr_rnd_t direction = rounding == ROUND_UP ? MPFR_RNDU : MPFR_RNDD;
    MPFR_DECL_INIT(rounded, 53);
    fmpq_get_mpfr(rounded, value, direction);
    return mpfr_get_d(rounded, direction);
}

double rational_log(const fmpq *positive) {
    return fmpz_dlog(fmpq_numref(positive)) - fmpz_dlog(fmpq_denref(positive));
}

static fmpq *times_power_of_ten(Arena *arena, const fmpq *value, slong exponent) {
    fmpq *result = rational_of(arena, 10);
    fmpq_pow_si(result, result, exponent);
    fmpq_mul(result, result, value);
    return result;
}

static const char DIGITS[] = "0123456789";

/* digits ['.' digits] [('e' | 'E') [sign] digits], with a digit on at least one side of the point
 */
static fmpq *parse_decimal(Arena *arena, const char **cursor, size_t limit) {
    const char *at = *cursor;
    Text digits = {.arena = arena};
    text_add_bytes(&digits, at, strspn(at, DIGITS));
    at += digits.length;
    slong exponent = 0;
    if (*at == '.') {
        at++;
        const size_t places = strspn(at, DIGITS);
        text_add_bytes(&digits, at, places);
        at += places;
        exponent = -(slong)places;
    }
    if (digits.length == 0 || digits.length > limit)
        return NULL;
    if (*at == 'e' || *at == 'E') {
        const size_t sign = at[1] == '-' || at[1] == '+' ? 1 : 0;
        const size_t length = strspn(at + 1 + sign, DIGITS);
        const long written = strtol(at + 1, NULL, 10);
        if (length == 0 || length > 9 || (size_t)labs(written) > limit)
            return NULL;
        exponent += written;
        at += 1 + sign + length;
    }
    fmpq *value = rationals_new(arena, 1);
    fmpz_set_str(fmpq_numref(value), digits.bytes, 10);
    *cursor = at;
    return exponent == 0 ? value : times_power_of_ten(arena, value, exponent);
}

fmpq *rational_parse(Arena *arena, const char *text, size_t digits) {
    const bool negative = *text == '-';
    if (*text == '-' || *text == '+')
        text++;
    Arena scratch = {0};
    const fmpq *numerator = parse_decimal(&scratch, &text, digits);
    const fmpq *denominator = rational_of(&scratch, 1);
    if (numerator && *text == '/') {
        text++;
        denominator = parse_decimal(&scratch, &text, digits);
    }
    fmpq *value = NULL;
    if (numerator && denominator && !fmpq_is_zero(denominator) && *text == '\0') {
        value = rational_div(arena, numerator, denominator);
        if (negative)
            fmpq_neg(value, value);
    }
    arena_clear(&scratch);
    return value;
}

const char *rational_exact(Arena *arena, const fmpq *value) {
    const size_t size =
        fmpz_sizeinbase(fmpq_numref(value), 10) + fmpz_sizeinbase(fmpq_denref(value), 10) + 3;
    return fmpq_get_str(NEW(arena, char, size), 10, value);
}

/* The e with 10^e <= |value| < 10^(e+1). */
static slong decimal_exponent(Arena *arena, const fmpq *nonzero) {
    fmpq *size = rationals_new(arena, 1);
    fmpq_abs(size, nonzero);
    slong exponent = (slong)floor(rational_log(size) / log(10)) + 1;
    while (fmpq_cmp_ui(times_power_of_ten(arena, size, -exponent), 1) < 0)
        exponent--;
    return exponent;
}

/* Writes mantissa * 10^shift, for a nonzero integer mantissa. */
static const char *place_point(Arena *arena, const fmpq *mantissa, slong shift) {
    const char *digits = rational_exact(arena, mantissa);
    const char *sign = *digits == '-' ? "-" : "";
    digits += strlen(sign);
    int length = (int)strlen(digits);
    const int exponent = length - 1 + (int)shift;
    while (digits[length - 1] == '0')
        length--;
    static const char zeros[] = "000000000000000";
    if (exponent < -4 || exponent >= 15)
        return string_format(arena, "%s%c%s%.*se%+03d", sign, digits[0], length > 1 ? "." : "",
                             length - 1, digits + 1, exponent);
    if (exponent < 0)
        return string_format(arena, "%s0.%.*s%.*s", sign, -exponent - 1, zeros, length, digits);
    if (length <= exponent + 1)
        return string_format(arena, "%s%.*s%.*s", sign, length, digits, exponent + 1 - length,
                             zeros);
    return string_format(arena, "%s%.*s.%.*s", sign, exponent + 1, digits, length - exponent - 1,
                         digits + exponent + 1);
}

enum { SHORT_DECIMAL = 12 };

/* Whether SHORT_DECIMAL significant digits write the value exactly. `exponent` is its
 * decimal_exponent. */
static bool is_short_decimal(Arena *arena, const fmpq *value, slong exponent) {
    return rational_is_integer(times_power_of_ten(arena, value, SHORT_DECIMAL - 1 - exponent));
}

fmpq *rational_shorten(Arena *arena, const fmpq *value, size_t digits, Rounding rounding) {
    if (fmpq_is_zero(value))
        return rational_copy(arena, value);
    const slong shift = decimal_exponent(arena, value) + 1 - (slong)digits;
    const fmpq *kept = rational_round(arena, times_power_of_ten(arena, value, -shift), rounding);
    return times_power_of_ten(arena, kept, shift);
}

const char *rational_decimal(Arena *arena, const fmpq *value, size_t digits, Rounding rounding) {
    if (fmpq_is_zero(value))
        return "0";
    const slong exponent = decimal_exponent(arena, value);
    slong kept = (slong)digits;
    if (kept < SHORT_DECIMAL && is_short_decimal(arena, value, exponent))
        kept = SHORT_DECIMAL;
    if (exponent < 15 && kept <= exponent)
        kept = exponent + 1;
    const slong shift = exponent + 1 - kept;
    return place_point(
        arena, rational_round(arena, times_power_of_ten(arena, value, -shift), rounding), shift);
}

const char *rational_pretty(Arena *arena, const fmpq *value) {
    if (rational_is_integer(value) ||
        !is_short_decimal(arena, value, decimal_exponent(arena, value)))
        return rational_exact(arena, value);
    return rational_decimal(arena, value, SHORT_DECIMAL, ROUND_UP);
}
