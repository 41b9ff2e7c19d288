/* Write the probabilities as w_1/d, ..., w_n/d. The i-th test is reached once the earlier values
 * are ruled out, and takes its value with the probability w_i / (d - w_1 - ... - w_(i-1)). That
 * divisor is positive wherever the test is reached. */
#include "engine/lang/mixture.h"

#include "engine/lang/lower.h"

/* Brings the probabilities to one denominator, which it returns, and leaves the w_i as their
 * numerators. */
static const Poly *common_denominator(Reader *reader, const Token *at, ParsedValues arguments) {
    const Poly *common = poly_integer(&reader->scratch, reader->program->ring, 1);
    for (size_t i = 1; i < arguments.count; i += 2) {
        ParsedValue *odds = &arguments.items[i];
        if (odds->denominator && poly_equal(odds->denominator, common))
            continue;
        if (!value_multiply(reader, at, &odds->numerator, common) ||
            !value_multiply(reader, at, &common, odds->denominator))
            return NULL;
        for (size_t j = 1; odds->denominator && j < i; j += 2)
            if (!value_multiply(reader, at, &arguments.items[j].numerator, odds->denominator))
                return NULL;
    }
    return common;
}

static bool require_odds(Reader *reader, TokenSpan span, ParsedValues arguments,
                         const Poly *whole) {
    Arena *arena = &reader->scratch;
    if (!lower_require(reader, span, pred_compare(arena, PRED_GT, whole),
                       "a probability's denominator must be positive"))
        return false;
    const Poly *rest = whole;
    for (size_t i = 1; i < arguments.count; i += 2) {
        const Poly *weight = arguments.items[i].numerator;
        rest = poly_sub(arena, rest, weight);
        if (!value_fits(reader, span.start, rest) ||
            !lower_require(reader, span, pred_compare(arena, PRED_GE, weight),
                           "a probability must be within [0, 1]"))
            return false;
    }
    return lower_require(reader, span, pred_compare(arena, PRED_EQ, rest),
                         "the probabilities must sum to 1");
}

/* The coin weight/rest, where `rest` is not 0. A constant denominator is made 1. */
static const Truth *next_coin(Reader *reader, TokenSpan span, const Poly *weight,
                              const Poly *rest) {
    Arena *arena = &reader->scratch;
    if (poly_is_constant(rest)) {
        const fmpq *one = rational_of(arena, 1);
        weight =
            poly_scale(arena, weight, rational_div(arena, one, poly_constant_term(arena, rest)));
        rest = poly_constant(arena, rest->ring, one);
    }
    const Condition coin = {.kind = CONDITION_PROB, .numerator = weight, .denominator = rest};
    return value_of_condition(reader, span, coin).truth;
}

/* Each test that passes assigns its value and leaves the group. */
static bool add_chain(Reader *reader, Statement *group, size_t variable, TokenSpan span,
                      ParsedValues arguments, const Poly *rest) {
    for (size_t i = 0;; i += 2) {
        const Poly *value = arguments.items[i].numerator;
        const Poly *weight = arguments.items[i + 1].numerator;
        reader->code = &group->core;
        if (i + 2 == arguments.count || poly_equal(weight, rest))
            return lower_assign(reader, group->at, group->text, variable, value);
        Branches branches;
        if (!lower_branch(reader, &branches, next_coin(reader, span, weight, rest)))
            return false;
        reader->code = branches.yes;
        if (!lower_assign(reader, group->at, group->text, variable, value) ||
            !lower_leave(reader, group->at, group))
            return false;
        rest = poly_sub(&reader->scratch, rest, weight);
    }
}

bool lower_mixture(Reader *reader, ParsedValue *value, TokenSpan span, ParsedValues arguments) {
    const char *text = span_text(reader, span);
    size_t temporary = 0;
    if (!lower_temporary(reader, &temporary, span.start->at, text))
        return false;
    for (size_t i = 0; i < arguments.count; i += 2)
        if (!lower_quotient(reader, &arguments.items[i]))
            return false;
    const Poly *whole = common_denominator(reader, span.start, arguments);
    if (!whole || !require_odds(reader, span, arguments, whole))
        return false;
    Block *outer = reader->code;
    Statement *group = lower_statement(reader, STATEMENT_GROUP, span.start->at, text);
    const bool ok = group && add_chain(reader, group, temporary, span, arguments, whole);
    reader->code = outer;
    *value = value_of_poly(span, poly_variable(&reader->scratch, reader->program->ring, temporary));
    return ok;
}
