#include "engine/lang/function.h"

#include "engine/lang/draw.h"
#include "engine/lang/expression.h"
#include "engine/lang/lower.h"
#include "engine/lang/procedure.h"

#include <strings.h>

static bool fold(Reader *reader, const Token *name, bool greatest, ParsedValue *value,
                 ParsedValues arguments) {
    for (size_t i = 1; i < arguments.count; i++) {
        if (!value_extreme(reader, name, greatest, value, arguments.items[i]))
            return false;
        value->span = (TokenSpan){name, arguments.items[i].span.end + 1};
    }
    return true;
}

static bool apply_min(Reader *reader, const Token *name, ParsedValue *value,
                      ParsedValues arguments) {
    return fold(reader, name, false, value, arguments);
}

static bool apply_max(Reader *reader, const Token *name, ParsedValue *value,
                      ParsedValues arguments) {
    return fold(reader, name, true, value, arguments);
}

/* abs(e) = max(e, -e) */
static bool apply_abs(Reader *reader, const Token *name, ParsedValue *value,
                      ParsedValues arguments) {
    ParsedValue opposite = arguments.items[0];
    opposite.name = string_format(&reader->scratch, "-(%s)", span_text(reader, opposite.span));
    return value_negate(reader, name, &opposite) &&
           value_extreme(reader, name, true, value, opposite);
}

static bool apply_floor(Reader *reader, const Token *name, ParsedValue *value,
                        ParsedValues arguments) {
    (void)name;
    (void)arguments;
    return value_round_down(reader, value);
}

/* ceil(e) = -floor(-e) */
static bool apply_ceil(Reader *reader, const Token *name, ParsedValue *value,
                       ParsedValues arguments) {
    if (!lower_ratio(reader, value) || !value_negate(reader, name, value) ||
        !value_round_down(reader, value))
        return false;
    if (value->kind == VALUE_FLOOR)
        value->name = string_format(&reader->scratch, "floor(-(%s))",
                                    span_text(reader, arguments.items[0].span));
    return value_negate(reader, name, value);
}

typedef struct {
    const char *name;
    bool unary; /* otherwise it takes two arguments or more */

    /* The value begins as the first argument. */
    bool (*apply)(Reader *reader, const Token *name, ParsedValue *value, ParsedValues arguments);
} Function;

static const Function FUNCTIONS[] = {
    {"min", false, apply_min},    {"max", false, apply_max},  {"abs", true, apply_abs},
    {"floor", true, apply_floor}, {"ceil", true, apply_ceil},
};

static const Function *find_function(const char *name) {
    for (size_t i = 0; i < COUNT_OF(FUNCTIONS); i++)
        if (strcasecmp(FUNCTIONS[i].name, name) == 0)
            return &FUNCTIONS[i];
    return NULL;
}

bool is_function_name(const char *name) {
    return find_function(name) != NULL;
}

bool parse_function(Reader *reader, ParsedValue *value) {
    const Token *name = reader->token++;
    const Function *function = find_function(name->text);
    ParsedValues arguments = {0};
    if (!parse_arguments(reader, &arguments))
        return false;
    if (function->unary != (arguments.count == 1))
        return FAIL(reader->error, name->at, "write %s(%s); this has %zu argument%s",
                    function->name, function->unary ? "x" : "x, y", arguments.count,
                    arguments.count == 1 ? "" : "s (for a decimal comma write a point: 0.5)");
    *value = arguments.items[0];
    return function->apply(reader, name, value, arguments);
}

/* a div b = floor(a/b), and a mod b = a - b (a div b). The FLOOR requires b > 0. */
bool apply_whole_division(Reader *reader, const Token *word, ParsedValue *left, ParsedValue right) {
    if (!lower_poly(reader, left) || !lower_poly(reader, &right))
        return false;
    const fmpq *divisor = value_constant(reader, right);
    if (divisor && fmpq_sgn(divisor) <= 0)
        return FAIL(reader->error, word->at, "the divisor of '%s' must be positive, not %s",
                    word->text, rational_pretty(&reader->scratch, divisor));
    ParsedValue quotient = *left;
    if (!value_apply(reader, word, TOKEN_SLASH, &quotient, right) ||
        !value_round_down(reader, &quotient))
        return false;
    if (token_is_word(word, "div")) {
        *left = quotient;
        return true;
    }
    quotient.name = string_format(&reader->scratch, "%s div %s", span_text(reader, left->span),
                                  span_text(reader, right.span));
    return value_apply(reader, word, TOKEN_STAR, &quotient, right) &&
           value_apply(reader, word, TOKEN_MINUS, left, quotient);
}

bool refuse_function(Reader *reader, const Token *name) {
    return FAIL(reader->error, name->at,
                "there is no procedure, function or distribution '%s'%s; the functions are min, "
                "max, abs, floor "
                "and ceil, and the distributions are %s",
                name->text, procedure_advice(reader, name->text), DISTRIBUTION_NAMES);
}
