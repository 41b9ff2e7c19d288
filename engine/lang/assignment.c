#include "engine/lang/assignment.h"

#include "engine/lang/draw.h"
#include "engine/lang/expression.h"
#include "engine/lang/fraction.h"
#include "engine/lang/lower.h"
#include "engine/lang/procedure.h"
#include "engine/lang/scope.h"

bool expect_free_name(Reader *reader) {
    const Token *token = reader->token;
    if (token_is_keyword(token) || is_reserved_name(token->text))
        return FAIL(reader->error, token->at, "'%s' is a reserved word; choose another name",
                    token->text);
    return reader_expect(reader, TOKEN_NAME, "a name");
}

bool parse_target(Reader *reader, size_t *variable) {
    const Token *name = reader->token;
    if (!expect_free_name(reader))
        return false;
    *variable = program_variable(reader->program, name->text);
    if (*variable < reader->program->variable_count)
        return scope_may_assign(reader, name, *variable);
    return FAIL(reader->error, name->at,
                "'%s' is a param, which is constant; copy it to a variable first", name->text);
}

/* For a name that no sign of an assignment follows. */
static bool refuse_statement(Reader *reader) {
    const Token *name = reader->token;
    const Token *token = name + 1;
    if (token->kind == TOKEN_OPEN && !token->spaced && !is_distribution_name(name->text))
        return refuse_procedure(reader, name);
    if (token->kind == TOKEN_EQ)
        return FAIL(reader->error, token->at, "'%s' compares; to assign, write '%s := ...'",
                    token->text, name->text);
    if (token->kind == TOKEN_LT && token[1].kind == TOKEN_MINUS)
        return FAIL(reader->error, token->at, "there is no '<-'; write '%s := ...'", name->text);
    if (token->kind == TOKEN_OPEN_BRACKET)
        return FAIL(reader->error, token->at,
                    "there are no arrays; use a variable for each item, or count the items of "
                    "each kind");
    if (token->kind == TOKEN_COLON) {
        reader->token = token;
        reader_refuse(reader, "':='");
    } else {
        reader_refuse(reader, "a statement, such as 'x := 1'");
    }
    return false;
}

/* 'ndet' domain */
static bool parse_choice(Reader *reader, size_t variable) {
    const Token *start = reader->token++;
    Statement *statement = lower_statement(reader, STATEMENT_CHOOSE, start->at, "ndet");
    if (!statement)
        return false;
    statement->variable = variable;
    reader->lowering->written = varset_with(reader->lowering->written, variable);
    reader->lowering->fresh_values++;
    return parse_domain(reader, &statement->domain) && fraction_reset(reader, start->at, variable);
}

/* NAME ('+=' | '-=' | '*=' | '/=') expr | NAME '++' | NAME '--', after the name */
static bool parse_update(Reader *reader, const Token *name, size_t variable) {
    const Ring *ring = reader->program->ring;
    const Token *sign = reader->token;
    ParsedValue value;
    if (!scope_read(reader, &value, name, variable))
        return false;
    reader->token += 2;
    ParsedValue change =
        value_of_poly((TokenSpan){sign, reader->token}, poly_integer(&reader->scratch, ring, 1));
    if (sign[1].kind == TOKEN_EQ && !parse_value(reader, &change))
        return false;
    return value_apply(reader, sign, sign->kind, &value, change) &&
           fraction_store(reader, variable, span_text(reader, (TokenSpan){name, reader->token}),
                          value);
}

/* One of the places of an assignment to several variables. */
typedef struct {
    const Token *name;
    size_t variable;
    ParsedValue value;
    const Poly *saved; /* the temporary that holds the value until all are computed, or NULL */
} Target;

typedef LIST(Target) Targets;

/* The variables in a RATIO, a FLOOR or a DRAW. */
static VarSet value_reads(ParsedValue value) {
    VarSet reads = NO_VARIABLES;
    if (value.kind != VALUE_DRAW) {
        reads = value.denominator ? poly_variables(value.denominator) : reads;
        return varset_union(reads, poly_variables(value.numerator));
    }
    for (size_t i = 0; i < value.law.arguments.count; i++) {
        reads = varset_union(reads, poly_variables(value.law.arguments.items[i].numerator));
        reads = varset_union(reads, poly_variables(value.law.arguments.items[i].denominator));
    }
    return reads;
}

static bool is_read_later(Targets targets, size_t index) {
    for (size_t i = index + 1; i < targets.count; i++)
        if (varset_has(value_reads(targets.items[i].value), targets.items[index].variable))
            return true;
    return false;
}

/* The variables are assigned in turn. One whose old value a later right side reads waits. */
static bool store_all(Reader *reader, Targets targets) {
    for (size_t i = 0; i < targets.count; i++) {
        Target *target = &targets.items[i];
        size_t variable = target->variable;
        const char *text = span_text(reader, target->value.span);
        if (is_read_later(targets, i)) {
            text = string_format(&reader->scratch, "new(%s)", target->name->text);
            if (!lower_temporary(reader, &variable, target->name->at, text))
                return false;
            target->saved = poly_variable(&reader->scratch, reader->program->ring, variable);
        }
        if (!lower_store(reader, variable, text, target->value))
            return false;
    }
    for (size_t i = 0; i < targets.count; i++) {
        const Target *target = &targets.items[i];
        if (target->saved && !lower_assign(reader, target->name->at, target->name->text,
                                           target->variable, target->saved))
            return false;
        if (!fraction_reset(reader, target->name->at, target->variable))
            return false;
    }
    return true;
}

static bool parse_targets(Reader *reader, Targets *targets) {
    VarSet named = NO_VARIABLES;
    do {
        Target target = {.name = reader->token};
        if (!parse_target(reader, &target.variable))
            return false;
        if (varset_has(named, target.variable))
            return FAIL(reader->error, target.name->at, "'%s' is assigned twice in this statement",
                        target.name->text);
        named = varset_with(named, target.variable);
        LIST_PUSH(&reader->scratch, targets, target);
    } while (reader_accept(reader, TOKEN_COMMA));
    if (reader_at(reader, TOKEN_EQ))
        return FAIL(reader->error, reader->token->at, "'%s' compares; to assign, write ':='",
                    reader->token->text);
    return reader_expect(reader, TOKEN_BECOMES, "',' or ':='");
}

/* Whether these hidden statements hold a call or a demonic test. */
static bool may_choose(Block block) {
    for (size_t i = 0; i < block.count; i++) {
        const Statement *statement = block.items[i];
        if (statement->kind == STATEMENT_CALL || statement->condition.kind == CONDITION_DEMON ||
            may_choose(statement->core) || may_choose(statement->body) ||
            may_choose(statement->otherwise))
            return true;
    }
    return false;
}

/* Reads one right side. A draw or a floor usually waits for store_all, which needs no temporary for
 * it. It must not wait past a later side in which the scheduler may move, since the scheduler sees
 * every draw to the left of its choice. */
static bool parse_right_side(Reader *reader, Targets targets, size_t index) {
    ParsedValue *value = &targets.items[index].value;
    Block *outer = reader->code;
    Block own = {0};
    reader->code = &own;
    bool ok = parse_value(reader, value);
    if (ok && (value->kind == VALUE_TRUTH || value->kind == VALUE_EXTREME))
        ok = lower_ratio(reader, value);
    reader->code = outer;
    if (ok && may_choose(own))
        for (size_t i = 0; ok && i < index; i++)
            ok = lower_ratio(reader, &targets.items[i].value);
    for (size_t i = 0; i < own.count; i++)
        LIST_PUSH(reader->arena, outer, own.items[i]);
    return ok;
}

/* NAME (',' NAME)+ ':=' expr (',' expr)+ */
static bool parse_simultaneous(Reader *reader) {
    Targets targets = {0};
    if (!parse_targets(reader, &targets))
        return false;
    for (size_t i = 0; i < targets.count; i++) {
        if (!parse_right_side(reader, targets, i))
            return false;
        const Position at = reader->token->at;
        const bool more = reader_accept(reader, TOKEN_COMMA);
        if (more != (i + 1 < targets.count))
            return FAIL(reader->error, at,
                        "this assigns %zu variables, but has %s values; give one for each",
                        targets.count, more ? "more" : "fewer");
    }
    return store_all(reader, targets);
}

/* NAME ':=' (expr | 'ndet' domain) | update | simultaneous */
bool parse_assignment(Reader *reader) {
    const Token *name = reader->token;
    if (!token_begins_assignment(name))
        return refuse_statement(reader);
    if (name[1].kind == TOKEN_COMMA)
        return parse_simultaneous(reader);
    size_t variable = 0;
    if (!parse_target(reader, &variable))
        return false;
    if (!reader_accept(reader, TOKEN_BECOMES))
        return parse_update(reader, name, variable);
    if (reader_at(reader, TOKEN_NDET))
        return parse_choice(reader, variable);
    ParsedValue value;
    return parse_value(reader, &value) &&
           fraction_store(reader, variable, span_text(reader, value.span), value);
}
