#include "engine/lang/power.h"

#include "engine/lang/lower.h"

/* A power is a multiple of an earlier one if their exponents differ by at most this. */
enum { LARGEST_SHIFT = 64 };

/* b^(e + c) is b^c b^e, where b is a number and the expression has computed b^e already. The proof
 * then knows how the two are related, as it must for UnifInt(2^k, 2^(k + 1)). NULL otherwise. */
static const Poly *from_earlier_power(Reader *reader, const Poly *base, const Poly *exponent) {
    Arena *arena = &reader->scratch;
    for (size_t i = reader->code->count; poly_is_constant(base) && i-- > 0;) {
        const Statement *earlier = reader->code->items[i];
        if (earlier->kind == STATEMENT_CALL) /* it may have changed a global in the exponent */
            break;
        if (!earlier->exponent || !poly_equal(earlier->value, base))
            continue;
        const Poly *gap = poly_sub(arena, exponent, earlier->exponent);
        const fmpq *shift = poly_constant_term(arena, gap);
        if (poly_is_constant(gap) && rational_is_integer(shift) && fmpq_sgn(shift) >= 0 &&
            fmpq_cmp_ui(shift, LARGEST_SHIFT) <= 0)
            return poly_mul(arena, poly_pow(arena, base, fmpz_get_ui(fmpq_numref(shift))),
                            poly_variable(arena, base->ring, earlier->variable));
    }
    return NULL;
}

/* left := exponent; power := 1; while left >= 1 do power := power * base; left-- od */
static const Poly *multiply_out(Reader *reader, TokenSpan span, const char *text, const Poly *base,
                                const Poly *exponent) {
    Arena *arena = reader->arena;
    const Position at = span.start->at;
    const char *count = string_format(&reader->scratch, "factors_left(%s)", text);
    size_t slots[2] = {0};
    if (!lower_temporary(reader, &slots[0], at, count) ||
        !lower_temporary(reader, &slots[1], at, text))
        return NULL;
    const Poly *left = poly_variable(arena, base->ring, slots[0]);
    const Poly *power = poly_variable(arena, base->ring, slots[1]);
    const Poly *fewer = poly_plus_integer(arena, left, -1);
    if (!lower_assign(reader, at, count, slots[0], exponent) ||
        !lower_assign(reader, at, text, slots[1], poly_integer(&reader->scratch, base->ring, 1)))
        return NULL;
    Statement *loop = lower_statement(reader, STATEMENT_WHILE, at, text);
    if (!loop)
        return NULL;
    loop->condition.pred = pred_compare(arena, PRED_GE, fewer);
    loop->variable = slots[1];
    loop->value = poly_copy(arena, base);
    loop->exponent = poly_copy(arena, exponent);
    Block *outer = reader->code;
    reader->code = &loop->body;
    const bool ok = lower_assign(reader, at, text, slots[1], poly_mul(arena, power, base)) &&
                    lower_assign(reader, at, count, slots[0], fewer);
    reader->code = outer;
    return ok ? power : NULL;
}

static bool require_exponent(Reader *reader, TokenSpan span, const Poly *count, bool negated) {
    Statement *whole =
        lower_statement(reader, STATEMENT_REQUIRE, span.start->at, span_text(reader, span));
    if (!whole)
        return false;
    whole->rule = "an exponent must be a whole number";
    whole->condition.pred = &PRED_TRUE;
    whole->value = poly_copy(reader->arena, count);
    return lower_require(reader, span, pred_compare(&reader->scratch, PRED_GE, count),
                         negated ? "an exponent with only minus signs must be at most 0"
                                 : "an exponent must be at least 0 (for b^(i - n) write "
                                   "1/b^(n - i))");
}

bool lower_power(Reader *reader, const Token *at, ParsedValue *base, ParsedValue exponent) {
    Arena *arena = &reader->scratch;
    const TokenSpan span = {base->span.start, exponent.span.end};
    if (!lower_poly(reader, &exponent))
        return false;
    const bool negated = poly_is_zero(poly_positive_terms(arena, exponent.numerator));
    const Poly *count = negated ? poly_neg(arena, exponent.numerator) : exponent.numerator;
    if (!require_exponent(reader, span, count, negated))
        return false;
    if (negated) { /* b^-k = (1/b)^k */
        const ParsedValue divisor = *base;
        *base = value_of_poly(span, poly_integer(arena, count->ring, 1));
        if (!value_apply(reader, at, TOKEN_SLASH, base, divisor))
            return false;
    }
    if (!lower_quotient(reader, base))
        return false;
    const Poly *power = from_earlier_power(reader, base->numerator, count);
    if (!power)
        power = multiply_out(reader, span, span_text(reader, span), base->numerator, count);
    *base = value_of_poly(span, power);
    return power && value_fits(reader, at, power);
}
