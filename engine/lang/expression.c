/* One precedence parser reads both expressions and predicates, because a '(' may open either. */
#include "engine/lang/expression.h"

#include "engine/lang/draw.h"

#include <math.h>

typedef enum {
    LEVEL_NONE,
    LEVEL_OR,
    LEVEL_AND,
    LEVEL_NOT,
    LEVEL_COMPARE,
    LEVEL_SUM,
    LEVEL_PRODUCT,
    LEVEL_SIGN,
    LEVEL_POWER
} Level;

static const Level LEVELS[TOKEN_DOLLAR + 1] = {
    [TOKEN_OR] = LEVEL_OR,       [TOKEN_AND] = LEVEL_AND,      [TOKEN_LE] = LEVEL_COMPARE,
    [TOKEN_GE] = LEVEL_COMPARE,  [TOKEN_NE] = LEVEL_COMPARE,   [TOKEN_EQ] = LEVEL_COMPARE,
    [TOKEN_LT] = LEVEL_COMPARE,  [TOKEN_GT] = LEVEL_COMPARE,   [TOKEN_PLUS] = LEVEL_SUM,
    [TOKEN_MINUS] = LEVEL_SUM,   [TOKEN_STAR] = LEVEL_PRODUCT, [TOKEN_SLASH] = LEVEL_PRODUCT,
    [TOKEN_CARET] = LEVEL_POWER,
};

/* A predicate, or numerator / denominator, where a NULL denominator is 1. */
typedef struct {
    const Pred *pred;
    const Poly *numerator;
    const Poly *denominator;
} Value;

typedef struct {
    Reader *reader;
    Arena scratch;
    bool ratios; /* division by a variable is allowed */
} Parser;

static bool parse_level(Parser *parser, Value *value, Level least);

static const double MAX_BITS = MAX_DIGITS * 3.33 + 8;

/* Refuses a result before it is computed, from estimates of its size. */
static bool within_limits(Parser *parser, const Token *at, double terms, double degree, double bits,
                          double work) {
    Reader *reader = parser->reader;
    if (degree > MAX_DEGREE)
        return FAIL(reader->error, at->at, "this is past the limit of %d on the degree",
                    MAX_DEGREE);
    if (terms > MAX_MONOMIALS)
        return FAIL(reader->error, at->at,
                    "expanded, this is past the limit of %d monomials; assign parts to variables",
                    MAX_MONOMIALS);
    if (bits > MAX_BITS)
        return FAIL(reader->error, at->at, "this makes a number past the limit of %d digits",
                    MAX_DIGITS);
    /* Each operation also allocates a few objects, and looks up its names. */
    const Program *program = reader->program;
    const double slots = (double)program->ring->slots;
    reader->expansion += 120 + slots / 2 + (double)program->declarations.count / 4 +
                         work * (2 + slots / 8 + bits / 32);
    if (reader->expansion > MAX_EXPANSION)
        return FAIL(reader->error, at->at,
                    "expanding the expressions up to here is past the limit of %d words",
                    MAX_EXPANSION);
    return true;
}

static bool fits(Parser *parser, const Token *at, const Poly *p) {
    const double terms = (double)poly_length(p);
    return within_limits(parser, at, terms, 0, (double)poly_bits(p), terms);
}

/* NULL stands for 1. */
static bool multiply(Parser *parser, const Token *at, const Poly **product, const Poly *factor) {
    if (!*product || !factor) {
        *product = factor ? factor : *product;
        return true;
    }
    const double work = (double)poly_length(*product) * (double)poly_length(factor);
    const size_t degree = poly_degree(*product) + poly_degree(factor);
    const VarSet variables = varset_union(poly_variables(*product), poly_variables(factor));
    const double terms = fmin(work, monomial_count(varset_count(variables), degree));
    if (!within_limits(parser, at, terms / 100, (double)degree, 0, work))
        return false;
    *product = poly_mul(&parser->scratch, *product, factor);
    return fits(parser, at, *product);
}

static bool add(Parser *parser, const Token *at, Value *left, Value right) {
    if (!left->denominator || !right.denominator ||
        !poly_equal(left->denominator, right.denominator)) {
        if (!multiply(parser, at, &left->numerator, right.denominator) ||
            !multiply(parser, at, &right.numerator, left->denominator) ||
            !multiply(parser, at, &left->denominator, right.denominator))
            return false;
    }
    left->numerator = (at->kind == TOKEN_PLUS ? poly_add : poly_sub)(
        &parser->scratch, left->numerator, right.numerator);
    return fits(parser, at, left->numerator);
}

static bool divide(Parser *parser, const Token *at, Value *left, Value right) {
    Error *error = parser->reader->error;
    if (poly_is_zero(right.numerator))
        return FAIL(error, at->at, "division by zero");
    if (right.denominator)
        return FAIL(error, at->at, "this divides by a fraction of variables; write one fraction");
    if (poly_is_constant(right.numerator)) {
        fmpq *inverse = poly_constant_term(&parser->scratch, right.numerator);
        fmpq_inv(inverse, inverse);
        left->numerator = poly_scale(&parser->scratch, left->numerator, inverse);
        return fits(parser, at, left->numerator);
    }
    if (!parser->ratios)
        return FAIL(error, at->at,
                    "only 'prob(...)' can divide by a variable; in a comparison, multiply both "
                    "sides by it");
    return multiply(parser, at, &left->denominator, right.numerator);
}

static bool raise_poly(Parser *parser, const Token *at, const Poly **base, ulong exponent) {
    const Poly *square = *base;
    *base = poly_integer(&parser->scratch, square->ring, 1);
    for (; exponent > 0; exponent /= 2) {
        if (exponent % 2 == 1 && !multiply(parser, at, base, square))
            return false;
        if (exponent > 1 && !multiply(parser, at, &square, square))
            return false;
    }
    return true;
}

static bool raise_value(Parser *parser, const Token *at, Value *base, Value exponent) {
    const fmpq *power = poly_constant_term(&parser->scratch, exponent.numerator);
    if (exponent.denominator || !poly_is_constant(exponent.numerator) ||
        !rational_is_integer(power))
        return FAIL(parser->reader->error, at->at, "an exponent must be a constant whole number");
    if (fmpz_bits(fmpq_numref(power)) > 20)
        return FAIL(parser->reader->error, at->at,
                    "this exponent is past the limits of degree %d and of %d digits", MAX_DEGREE,
                    MAX_DIGITS);
    const slong n = fmpz_get_si(fmpq_numref(power));
    if (!raise_poly(parser, at, &base->numerator, (ulong)FLINT_ABS(n)) ||
        (base->denominator && !raise_poly(parser, at, &base->denominator, (ulong)FLINT_ABS(n))))
        return false;
    if (n >= 0)
        return true;
    const Value divisor = *base;
    *base = (Value){.numerator = poly_integer(&parser->scratch, divisor.numerator->ring, 1)};
    return divide(parser, at, base, divisor);
}

static bool need_number(Parser *parser, const Token *at, Value value) {
    return !value.pred || FAIL(parser->reader->error, at->at,
                               "a number is needed here, not a condition; use 'if' to choose one");
}

static bool need_pred(Parser *parser, Value value) {
    if (!value.pred)
        reader_refuse(parser->reader, "a comparison such as '> 0'");
    return value.pred != NULL;
}

static bool parse_name(Parser *parser, Value *value) {
    Reader *reader = parser->reader;
    const Program *program = reader->program;
    const Token *name = reader->token++;
    if (reader_at(reader, TOKEN_OPEN) && is_distribution_name(name->text))
        return FAIL(reader->error, name->at,
                    "a draw is a whole assignment; write 'r := %s(...)' first, then use r",
                    name->text);
    const Declaration *declaration = program_declaration(program, name->text);
    if (declaration && !declaration->where) {
        value->numerator = poly_constant(&parser->scratch, program->ring, declaration->value);
        return true;
    }
    const size_t variable = program_variable(program, name->text);
    if (variable < program->variable_count) {
        if (reader->first_reading && reader->first_reading[variable].line == 0)
            reader->first_reading[variable] = name->at;
        value->numerator = poly_variable(&parser->scratch, program->ring, variable);
        return true;
    }
    if (reader_at(reader, TOKEN_OPEN))
        return FAIL(reader->error, name->at,
                    "there is no function or distribution '%s'; the distributions are %s",
                    name->text, DISTRIBUTION_NAMES);
    if (is_reserved_name(name->text))
        return FAIL(reader->error, name->at, "'%s' is a reserved word; choose another name",
                    name->text);
    return FAIL(reader->error, name->at, "the program has no variable or earlier param '%s'",
                name->text);
}

/* operand := NUMBER | NAME | 'true' | 'false' | '(' any ')' | ('-' | '+') power | 'not' comparison
 */
static bool parse_operand(Parser *parser, Value *value) {
    Reader *reader = parser->reader;
    const Token *token = reader->token;
    *value = (Value){0};
    if (reader_at(reader, TOKEN_NAME))
        return parse_name(parser, value);
    if (reader_accept(reader, TOKEN_NUMBER)) {
        const fmpq *number = rational_parse(&parser->scratch, token->text, MAX_DIGITS);
        if (!number)
            return FAIL(reader->error, token->at,
                        "this number is past the limit of %d on digits and exponents", MAX_DIGITS);
        value->numerator = poly_constant(&parser->scratch, reader->program->ring, number);
        return fits(parser, token, value->numerator);
    }
    if (reader_accept(reader, TOKEN_TRUE) || reader_accept(reader, TOKEN_FALSE)) {
        value->pred = token->kind == TOKEN_TRUE ? &PRED_TRUE : &PRED_FALSE;
        return true;
    }
    if (reader_accept(reader, TOKEN_OPEN))
        return parse_level(parser, value, LEVEL_OR) && reader_expect(reader, TOKEN_CLOSE, "')'");
    if (reader_accept(reader, TOKEN_NOT)) {
        if (!parse_level(parser, value, LEVEL_NOT) || !need_pred(parser, *value))
            return false;
        value->pred = pred_not(&parser->scratch, value->pred);
        return within_limits(parser, token, 0, 0, 0, 4 * (double)(reader->token - token));
    }
    if (reader_accept(reader, TOKEN_MINUS) || reader_accept(reader, TOKEN_PLUS)) {
        if (!parse_level(parser, value, LEVEL_SIGN) || !need_number(parser, token, *value))
            return false;
        if (token->kind == TOKEN_MINUS)
            value->numerator = poly_neg(&parser->scratch, value->numerator);
        return fits(parser, token, value->numerator);
    }
    reader_refuse(reader, "a number, a variable or '('");
    return false;
}

/* junction := part (('and' | 'or') part)*, with one of the two words throughout */
static bool parse_junction(Parser *parser, Value *value) {
    const Token *first = parser->reader->token;
    const TokenKind word = first->kind;
    Preds parts = {0};
    for (;;) {
        if (!need_pred(parser, *value))
            return false;
        LIST_PUSH(&parser->scratch, &parts, value->pred);
        if (!reader_accept(parser->reader, word))
            break;
        if (!parse_level(parser, value, LEVELS[word] + 1))
            return false;
    }
    value->pred = pred_junction(&parser->scratch, word == TOKEN_AND ? PRED_AND : PRED_OR, parts);
    return within_limits(parser, first, 0, 0, 0, 2 * (double)value->pred->parts.count);
}

/* comparison := sum (relation sum)+, where 0 <= x <= 1 means both */
static bool parse_comparison(Parser *parser, Value *value) {
    static const PredKind kinds[] = {
        [TOKEN_LE] = PRED_GE, [TOKEN_GE] = PRED_GE, [TOKEN_LT] = PRED_GT,
        [TOKEN_GT] = PRED_GT, [TOKEN_EQ] = PRED_EQ, [TOKEN_NE] = PRED_NE};
    Reader *reader = parser->reader;
    Preds parts = {0};
    while (LEVELS[reader->token->kind] == LEVEL_COMPARE) {
        const Token *sign = reader->token++;
        const Value left = *value;
        if (!need_number(parser, sign, left) || !parse_level(parser, value, LEVEL_SUM) ||
            !need_number(parser, sign, *value))
            return false;
        const bool less = sign->kind == TOKEN_LE || sign->kind == TOKEN_LT;
        const Poly *gap = poly_sub(&parser->scratch, less ? value->numerator : left.numerator,
                                   less ? left.numerator : value->numerator);
        if (!fits(parser, sign, gap))
            return false;
        LIST_PUSH(&parser->scratch, &parts, pred_compare(&parser->scratch, kinds[sign->kind], gap));
    }
    *value = (Value){.pred = pred_junction(&parser->scratch, PRED_AND, parts)};
    return true;
}

/* '^' groups to the right, and its exponent may have a sign; the others group to the left. */
static bool parse_arithmetic(Parser *parser, Value *value) {
    const Token *sign = parser->reader->token++;
    Value right;
    if (!need_number(parser, sign, *value) ||
        !parse_level(parser, &right,
                     sign->kind == TOKEN_CARET ? LEVEL_POWER : LEVELS[sign->kind] + 1) ||
        !need_number(parser, sign, right))
        return false;
    switch (sign->kind) {
    case TOKEN_CARET:
        return raise_value(parser, sign, value, right);
    case TOKEN_SLASH:
        return divide(parser, sign, value, right);
    case TOKEN_STAR:
        return multiply(parser, sign, &value->numerator, right.numerator) &&
               multiply(parser, sign, &value->denominator, right.denominator);
    default:
        return add(parser, sign, value, right);
    }
}

/* Reads an operand and then every operator of level `least` or tighter. */
static bool parse_level(Parser *parser, Value *value, Level least) {
    Reader *reader = parser->reader;
    bool ok = reader_descend(reader) && parse_operand(parser, value);
    while (ok && LEVELS[reader->token->kind] >= least) {
        const Level level = LEVELS[reader->token->kind];
        ok = level <= LEVEL_AND       ? parse_junction(parser, value)
             : level == LEVEL_COMPARE ? parse_comparison(parser, value)
                                      : parse_arithmetic(parser, value);
    }
    reader->depth--;
    return ok;
}

static bool parse_number(Reader *reader, const Poly **numerator, const Poly **denominator) {
    Parser parser = {.reader = reader, .ratios = denominator != NULL};
    const Token *start = reader->token;
    Value value;
    const bool ok = parse_level(&parser, &value, LEVEL_SUM) && need_number(&parser, start, value);
    *numerator = ok ? poly_copy(reader->arena, value.numerator) : NULL;
    if (ok && denominator)
        *denominator = value.denominator ? poly_copy(reader->arena, value.denominator)
                                         : poly_integer(reader->arena, reader->program->ring, 1);
    arena_clear(&parser.scratch);
    return ok;
}

bool parse_ratio(Reader *reader, const Poly **numerator, const Poly **denominator) {
    return parse_number(reader, numerator, denominator);
}

const Poly *parse_poly(Reader *reader) {
    const Poly *poly = NULL;
    parse_number(reader, &poly, NULL);
    return poly;
}

const fmpq *parse_constant(Reader *reader, const char *role) {
    const Position at = reader->token->at;
    const Poly *poly = parse_poly(reader);
    if (!poly || poly_is_constant(poly))
        return poly ? poly_constant_term(reader->arena, poly) : NULL;
    error_set(reader->error, at, "%s must be a constant, but '%s' is a variable; use a 'param'",
              role, reader->program->names[varset_next(poly_variables(poly), 0)]);
    return NULL;
}

static const Poly *copy_poly(Arena *arena, const Poly *poly, const void *unused) {
    (void)unused;
    return poly_copy(arena, poly);
}

const Pred *parse_pred(Reader *reader) {
    Parser parser = {.reader = reader};
    const Position at = reader->token->at;
    Value value;
    bool ok = parse_level(&parser, &value, LEVEL_OR) && need_pred(&parser, value);
    if (ok &&
        fmax(pred_case_count(value.pred, false), pred_case_count(value.pred, true)) > MAX_CASES)
        ok = FAIL(reader->error, at,
                  "this predicate, or its negation, is past the limit of %d cases; split it into "
                  "several tests",
                  MAX_CASES);
    const Pred *pred = ok ? pred_map(reader->arena, value.pred, copy_poly, NULL) : NULL;
    arena_clear(&parser.scratch);
    return pred;
}
