#include "engine/lang/scope.h"

#include "engine/lang/fraction.h"
#include "engine/lang/layout.h"
#include "engine/lang/lower.h"
#include "engine/lang/procedure.h"

void scope_open(Reader *reader, Scope *scope, Procedure *procedure) {
    reader->lowering->scope = scope;
    reader->lowering->procedure = procedure;
}

static bool ends_expressions(TokenKind kind) {
    return kind == TOKEN_END || kind == TOKEN_SEMICOLON || kind == TOKEN_THEN || kind == TOKEN_DO ||
           kind == TOKEN_OD || kind == TOKEN_FI || kind == TOKEN_ELSE;
}

void scope_begin_statement(Reader *reader) {
    reader->lowering->last_call = reader->token;
    if (varset_is_empty(reader->program->globals))
        return;
    for (const Token *token = reader->token; !ends_expressions(token->kind); token++)
        if (token_calls_procedure(reader, token))
            reader->lowering->last_call = token;
}

/* Whether the variable is an input that the procedure in hand sees by its value. */
static bool is_seen_input(const Reader *reader, size_t variable) {
    const Procedure *procedure = reader->lowering ? reader->lowering->procedure : NULL;
    return procedure && !varset_has(procedure->passed, variable) &&
           !varset_has(reader->program->globals, variable) &&
           varset_has(reader->lowering->inputs, variable);
}

/* Notes the reading, and returns the slot that holds the value. */
static size_t note_reading(Reader *reader, Position at, size_t variable) {
    const Program *program = reader->program;
    Lowering *lowering = reader->lowering;
    Scope *scope = lowering->scope;
    if (lowering->first_reading[variable].line == 0)
        lowering->first_reading[variable] = at;
    if (is_seen_input(reader, variable)) {
        lowering->seen_inputs = varset_with(lowering->seen_inputs, variable);
        const size_t copy = layout_find_helper(reader, "input", program->names[variable]);
        return copy < program->variable_count ? copy : variable;
    }
    if (scope && !varset_has(scope->variables, variable)) {
        scope->variables = varset_with(scope->variables, variable);
        LIST_PUSH(reader->arena, &scope->readings, (Reading){variable, at});
    }
    return variable;
}

bool scope_read(Reader *reader, ParsedValue *value, const Token *name, size_t variable) {
    const Ring *ring = reader->program->ring;
    if (reader->lowering)
        variable = note_reading(reader, name->at, variable);
    *value =
        value_of_poly((TokenSpan){name, name + 1}, poly_variable(&reader->scratch, ring, variable));
    fraction_read(reader, value, name, variable);
    if (!reader->code || !varset_has(reader->program->globals, variable) ||
        name >= reader->lowering->last_call)
        return true;
    size_t copy = 0;
    if (!lower_temporary(reader, &copy, name->at, name->text) ||
        !lower_assign(reader, name->at, name->text, copy, value->numerator))
        return false;
    value->numerator = poly_variable(&reader->scratch, ring, copy);
    return true;
}

bool scope_may_assign(Reader *reader, const Token *name, size_t variable) {
    return !is_seen_input(reader, variable) ||
           FAIL(reader->error, name->at,
                "a procedure sees only the value of the input '%s'; to change it, make it a "
                "parameter or declare 'global %s;'",
                name->text, name->text);
}
