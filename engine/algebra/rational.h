/* Exact numbers: FLINT's, owned by arenas, read from text and rounded in a stated direction. */
#ifndef TAILBOUND_ALGEBRA_RATIONAL_H
#define TAILBOUND_ALGEBRA_RATIONAL_H

#include "engine/base/text.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include <gmp.h>
#include <mpfr.h>

#include <flint/flint.h>
#include <flint/fmpq.h>
#include <flint/fmpz.h>

typedef enum { ROUND_DOWN, ROUND_UP } Rounding;

/* Arrays of zeros. */
fmpq *rationals_new(Arena *arena, size_t count);
fmpz *integers_new(Arena *arena, size_t count);
mpfr_ptr floats_new(Arena *arena, size_t count, mpfr_prec_t precision);

fmpq *rational_of(Arena *arena, slong value);
fmpq *rational_copy(Arena *arena, const fmpq *value);
fmpq *rational_add(Arena *arena, const fmpq *a, const fmpq *b);
fmpq *rational_sub(Arena *arena, const fmpq *a, const fmpq *b);
fmpq *rational_mul(Arena *arena, const fmpq *a, const fmpq *b);
fmpq *rational_div(Arena *arena, const fmpq *a, const fmpq *nonzero);
fmpq *rational_neg(Arena *arena, const fmpq *a);
fmpq *rational_pow(Arena *arena, const fmpq *a, size_t exponent);
fmpq *rational_binomial(Arena *arena, size_t n, size_t k);
fmpq *rational_round(Arena *arena, const fmpq *value, Rounding rounding);

/* The next multiple of a positive step in that direction. */
fmpq *rational_round_to(Arena *arena, const fmpq *value, const fmpq *step, Rounding rounding);
bool rational_is_integer(const fmpq *value);

/* Exact, for finite arguments. */
fmpq *rational_from_double(Arena *arena, double value);
fmpq *rational_from_float(Arena *arena, mpfr_srcptr value);

/* May be infinite. */
double rational_to_double(const fmpq *value, Rounding rounding);

/* The natural logarithm of a positive number of any size, approximately. */
double rational_log(const fmpq *positive);

/* Reads all of `12`, `-0.5`, `.5`, `1e-6` or `2/3`. NULL for other text, for a zero denominator,
 * and for more than `digits` digits or an exponent beyond that. */
fmpq *rational_parse(Arena *arena, const char *text, size_t digits);

/* Rounded as asked to so many significant decimal digits. */
fmpq *rational_shorten(Arena *arena, const fmpq *value, size_t digits, Rounding rounding);

/* `20` or `75/2`. */
const char *rational_exact(Arena *arena, const fmpq *value);

/* Exact too, but `37.5` where a short decimal does it. */
const char *rational_pretty(Arena *arena, const fmpq *value);

/* About `digits` significant digits: `0.010805`, `1.34992e+61`. An integer part of up to 15
 * digits is written in full, and so is a decimal of up to 12 digits that is exact. */
const char *rational_decimal(Arena *arena, const fmpq *value, size_t digits, Rounding rounding);

#endif
