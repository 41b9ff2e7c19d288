/* One precedence parser reads both expressions and predicates, because a '(' may open either. */
#include "engine/lang/expression.h"

#include "engine/lang/draw.h"
#include "engine/lang/fraction.h"
#include "engine/lang/function.h"
#include "engine/lang/lower.h"
#include "engine/lang/procedure.h"
#include "engine/lang/scope.h"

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

/* A statement may follow `assume P` directly, so `mod := 1` there is no operator. */
static Level level_of(const Token *token) {
    const bool divides = token_is_word(token, "div") || token_is_word(token, "mod");
    return divides && !token_begins_assignment(token) ? LEVEL_PRODUCT : LEVELS[token->kind];
}

static bool parse_level(Reader *reader, ParsedValue *value, Level least);

static TokenSpan span_since(const Reader *reader, const Token *start) {
    return (TokenSpan){start, reader->token};
}

bool parse_arguments(Reader *reader, ParsedValues *arguments) {
    if (!reader_expect(reader, TOKEN_OPEN, "'('"))
        return false;
    do {
        ParsedValue argument;
        if (!parse_value(reader, &argument) || !lower_operand(reader, &argument))
            return false;
        LIST_PUSH(&reader->scratch, arguments, argument);
    } while (reader_accept(reader, TOKEN_COMMA));
    return reader_expect(reader, TOKEN_CLOSE, "',' or ')'");
}

static bool refuse_name(Reader *reader, const Token *name) {
    if (name[1].kind == TOKEN_OPEN)
        return refuse_function(reader, name);
    if (is_reserved_name(name->text))
        return FAIL(reader->error, name->at, "'%s' is a reserved word; choose another name",
                    name->text);
    return FAIL(reader->error, name->at, "the program has no variable or earlier param '%s'",
                name->text);
}

/* NAME arguments | NAME */
static bool parse_name(Reader *reader, ParsedValue *value) {
    const Program *program = reader->program;
    const Token *name = reader->token;
    if (token_calls_procedure(reader, name))
        return parse_call(reader, value);
    if (token_begins_call(name) && is_distribution_name(name->text))
        return parse_draw(reader, value);
    if (token_begins_call(name) && is_function_name(name->text))
        return parse_function(reader, value);
    const TokenSpan span = {name, ++reader->token};
    const Declaration *declaration = program_declaration(program, name->text);
    if (declaration && !declaration->where) {
        *value =
            value_of_poly(span, poly_constant(&reader->scratch, program->ring, declaration->value));
        return true;
    }
    const size_t variable = fraction_variable(program, name->text);
    if (variable == program->variable_count)
        return refuse_name(reader, name);
    return scope_read(reader, value, name, variable);
}

static bool parse_number(Reader *reader, ParsedValue *value) {
    const Token *token = reader->token++;
    const fmpq *number = rational_parse(&reader->scratch, token->text, MAX_DIGITS);
    if (!number)
        return FAIL(reader->error, token->at,
                    "this number is past the limit of %d on digits and exponents", MAX_DIGITS);
    *value = value_of_poly(span_since(reader, token),
                           poly_constant(&reader->scratch, reader->program->ring, number));
    return value_fits(reader, token, value->numerator);
}

/* 'prob' '(' expr ')' */
static bool parse_prob(Reader *reader, ParsedValue *value) {
    const Token *start = reader->token++;
    ParsedValue odds;
    return reader_expect(reader, TOKEN_OPEN, "'(' after 'prob'") && parse_value(reader, &odds) &&
           reader_expect(reader, TOKEN_CLOSE, "')'") &&
           make_coin(reader, value, span_since(reader, start), odds.span.start->at, odds);
}

/* 'not' comparison */
static bool parse_negation(Reader *reader, ParsedValue *value) {
    const Token *start = reader->token++;
    if (!parse_level(reader, value, LEVEL_NOT) || !value_to_truth(reader, value))
        return false;
    value->truth = truth_not(&reader->scratch, value->truth);
    return value_charge(reader, start, 4 * (double)(reader->token - start));
}

/* ('-' | '+') power */
static bool parse_signed(Reader *reader, ParsedValue *value) {
    const Token *sign = reader->token++;
    if (!parse_level(reader, value, LEVEL_SIGN))
        return false;
    return sign->kind == TOKEN_MINUS ? value_negate(reader, sign, value)
                                     : lower_operand(reader, value);
}

/* Whether a '*' stands where a condition can begin, unlike the second one of `x**2`. */
static bool at_demon(const Reader *reader) {
    if (!reader_at(reader, TOKEN_STAR) || reader->token == reader->first)
        return false;
    const Token *before = reader->token - 1;
    return token_is_keyword(before) || before->kind == TOKEN_OPEN || before->kind == TOKEN_NAME ||
           before->kind == TOKEN_AND || before->kind == TOKEN_OR || before->kind == TOKEN_NOT;
}

/* operand := NUMBER | name | 'true' | 'false' | '*' | prob | '(' any ')' | signed | negation */
static bool parse_operand(Reader *reader, ParsedValue *value) {
    const Token *token = reader->token;
    switch (token->kind) {
    case TOKEN_NAME:
        return parse_name(reader, value);
    case TOKEN_NUMBER:
        return parse_number(reader, value);
    case TOKEN_TRUE:
    case TOKEN_FALSE:
        *value = value_of_condition(
            reader, (TokenSpan){token, ++reader->token},
            (Condition){.pred = token->kind == TOKEN_TRUE ? &PRED_TRUE : &PRED_FALSE});
        return true;
    case TOKEN_PROB:
        return parse_prob(reader, value);
    case TOKEN_OPEN:
        reader->token++;
        return parse_level(reader, value, LEVEL_OR) && reader_expect(reader, TOKEN_CLOSE, "')'");
    case TOKEN_NOT:
        return parse_negation(reader, value);
    case TOKEN_MINUS:
    case TOKEN_PLUS:
        return parse_signed(reader, value);
    default:
        break;
    }
    if (!at_demon(reader)) {
        reader_refuse(reader, "a number, a variable or '('");
        return false;
    }
    *value = value_of_condition(reader, (TokenSpan){token, ++reader->token},
                                (Condition){.kind = CONDITION_DEMON});
    return true;
}

/* A later part of a junction. What it computes runs only if the earlier parts do not decide. */
static const Truth *parse_part(Reader *reader, Level level) {
    Block *outer = reader->code;
    Block prelude = {0};
    reader->code = outer ? &prelude : NULL;
    ParsedValue value;
    const bool ok = parse_level(reader, &value, level) && value_to_truth(reader, &value);
    reader->code = outer;
    if (!ok || prelude.count == 0)
        return ok ? value.truth : NULL;
    Truth *part = arena_copy(&reader->scratch, value.truth, 1, sizeof *part);
    for (size_t i = 0; i < part->prelude.count; i++)
        LIST_PUSH(reader->arena, &prelude, part->prelude.items[i]);
    part->prelude = prelude;
    return part;
}

/* Makes one test of each run of plain tests among a junction's parts. */
static const Truth *merge_tests(Arena *arena, const Truth *junction) {
    const PredKind kind = junction->kind == TRUTH_AND ? PRED_AND : PRED_OR;
    const Truth *const *parts = junction->parts.items;
    Truth *merged = NEW(arena, Truth, 1);
    *merged = (Truth){.kind = junction->kind, .span = junction->span};
    for (size_t i = 0; i < junction->parts.count;) {
        Truth *part = arena_copy(arena, parts[i++], 1, sizeof *part);
        if (part->kind == TRUTH_LEAF && part->condition.kind == CONDITION_TEST) {
            Preds tests = {0};
            LIST_PUSH(arena, &tests, part->condition.pred);
            for (; i < junction->parts.count && truth_pred(parts[i]); i++)
                LIST_PUSH(arena, &tests, truth_pred(parts[i]));
            part->condition.pred = pred_junction(arena, kind, tests);
            part->span.end = parts[i - 1]->span.end;
        }
        LIST_PUSH(arena, &merged->parts, part);
    }
    return merged->parts.count == 1 ? merged->parts.items[0] : merged;
}

/* junction := part (('and' | 'or') part)*, with one of the two words throughout */
static bool parse_junction(Reader *reader, ParsedValue *value) {
    const Token *first = reader->token;
    const TokenKind word = first->kind;
    if (!value_to_truth(reader, value))
        return false;
    Truth junction = {.kind = word == TOKEN_AND ? TRUTH_AND : TRUTH_OR};
    LIST_PUSH(&reader->scratch, &junction.parts, value->truth);
    while (reader_accept(reader, word)) {
        const Truth *part = parse_part(reader, LEVELS[word] + 1);
        if (!part)
            return false;
        LIST_PUSH(&reader->scratch, &junction.parts, part);
    }
    junction.span = span_since(reader, value->span.start);
    value->truth = merge_tests(&reader->scratch, &junction);
    const Pred *pred = truth_pred(value->truth);
    return value_charge(reader, first,
                        2 * (double)(pred ? pred->parts.count : junction.parts.count));
}

/* comparison := sum (relation sum)+, where 0 <= x <= 1 means both */
static bool parse_comparison(Reader *reader, ParsedValue *value) {
    const Token *start = value->span.start;
    Preds parts = {0};
    if (!lower_operand(reader, value))
        return false;
    while (level_of(reader->token) == LEVEL_COMPARE) {
        const Token *sign = reader->token++;
        const ParsedValue left = *value;
        if (!parse_level(reader, value, LEVEL_SUM) || !lower_operand(reader, value))
            return false;
        const Pred *part = value_compare(reader, sign, left, *value);
        if (!part)
            return false;
        LIST_PUSH(&reader->scratch, &parts, part);
    }
    const Condition all = {.pred = pred_junction(&reader->scratch, PRED_AND, parts)};
    *value = value_of_condition(reader, span_since(reader, start), all);
    return true;
}

/* '^' groups to the right, and its exponent may have a sign; the others group to the left. */
static bool parse_arithmetic(Reader *reader, ParsedValue *value) {
    const Token *sign = reader->token++;
    const Level tighter = sign->kind == TOKEN_CARET ? LEVEL_POWER : level_of(sign) + 1;
    ParsedValue right;
    if (!lower_operand(reader, value) || !parse_level(reader, &right, tighter))
        return false;
    return sign->kind == TOKEN_NAME ? apply_whole_division(reader, sign, value, right)
                                    : value_apply(reader, sign, sign->kind, value, right);
}

static bool parse_operation(Reader *reader, ParsedValue *value) {
    const Level level = level_of(reader->token);
    if (level <= LEVEL_AND)
        return parse_junction(reader, value);
    return level == LEVEL_COMPARE ? parse_comparison(reader, value)
                                  : parse_arithmetic(reader, value);
}

/* Reads an operand and then every operator of level `least` or tighter. */
static bool parse_level(Reader *reader, ParsedValue *value, Level least) {
    const Token *start = reader->token;
    bool ok = reader_descend(reader) && parse_operand(reader, value);
    while (ok) {
        value->span = span_since(reader, start);
        if (level_of(reader->token) < least)
            break;
        ok = parse_operation(reader, value);
    }
    reader->depth--;
    return ok;
}

bool parse_value(Reader *reader, ParsedValue *value) {
    return parse_level(reader, value, LEVEL_OR);
}

const Truth *parse_truth(Reader *reader) {
    ParsedValue value;
    return parse_value(reader, &value) && value_to_truth(reader, &value) ? value.truth : NULL;
}

static bool parse_pure(Reader *reader, ParsedValue *value,
                       bool (*convert)(Reader *, ParsedValue *)) {
    Block *outer = reader->code;
    reader->code = NULL;
    const bool ok = parse_value(reader, value) && convert(reader, value);
    reader->code = outer;
    return ok;
}

const Poly *parse_poly(Reader *reader) {
    ParsedValue value;
    return parse_pure(reader, &value, lower_poly) ? poly_copy(reader->arena, value.numerator)
                                                  : NULL;
}

const fmpq *parse_constant(Reader *reader, const char *role) {
    const Position at = reader->token->at;
    const Poly *poly = parse_poly(reader);
    if (!poly || poly_is_constant(poly))
        return poly ? poly_constant_term(reader->arena, poly) : NULL;
    error_set(reader->error, at,
              "%s must be a constant, made of numbers and earlier params, but '%s' is a variable",
              role, reader->program->names[varset_next(poly_variables(poly), 0)]);
    return NULL;
}

const Pred *parse_pred(Reader *reader) {
    const Position at = reader->token->at;
    ParsedValue value;
    if (!parse_pure(reader, &value, value_to_truth))
        return NULL;
    if (!truth_pred(value.truth)) {
        error_set(reader->error, at,
                  "a 'where' or an annotation speaks of the state, so neither chance nor '*' can "
                  "stand in it");
        return NULL;
    }
    Condition copy;
    return lower_condition(reader, at, &copy, value.truth->condition) ? copy.pred : NULL;
}
