#include "engine/lang/program.h"

#include <string.h>

const Statement *program_find(const Program *program, Position at, Error *error) {
    const Statement *nearest = NULL;
    for (size_t i = 0; i < program->statements.count; i++) {
        const Statement *statement = program->statements.items[i];
        if (statement->at.line == at.line && (at.column == 0 || statement->at.column == at.column))
            return statement;
        if (!nearest || nearest->at.line < at.line ||
            (statement->at.line == at.line && statement->at.column < at.column))
            nearest = statement;
    }
    char column[16] = "";
    if (at.column > 0)
        (void)snprintf(column, sizeof column, ":%u", at.column);
    if (nearest)
        error_set(error, NOWHERE,
                  "no statement begins at line %u%s; the nearest is '%.80s' at %u:%u", at.line,
                  column, nearest->text, nearest->at.line, nearest->at.column);
    else
        error_set(error, NOWHERE, "the program has no statement");
    return NULL;
}

bool position_before(Position a, Position b) {
    return a.line < b.line || (a.line == b.line && a.column < b.column);
}

const Declaration *program_declaration(const Program *program, const char *name) {
    for (size_t i = 0; i < program->declarations.count; i++)
        if (strcmp(program->declarations.items[i].name, name) == 0)
            return &program->declarations.items[i];
    return NULL;
}

size_t program_variable(const Program *program, const char *name) {
    size_t v = 0;
    while (v < program->variable_count && strcmp(program->names[v], name) != 0)
        v++;
    return v;
}

const StoredRatio *program_fraction(const Program *program, size_t variable) {
    for (size_t i = 0; i < program->fractions.count; i++)
        if (program->fractions.items[i].numerator == variable)
            return &program->fractions.items[i];
    return NULL;
}

VarSet program_inputs(const Program *program) {
    VarSet inputs = NO_VARIABLES;
    for (size_t i = 0; i < program->declarations.count; i++)
        if (program->declarations.items[i].where)
            inputs = varset_with(inputs, program->declarations.items[i].variable);
    return inputs;
}

bool program_has_inputs(const Program *program) {
    return !varset_is_empty(program_inputs(program));
}

fmpq *program_start(Arena *arena, const Program *program) {
    fmpq *point = rationals_new(arena, program->ring->slots);
    for (size_t i = 0; i < program->declarations.count; i++) {
        const Declaration *declaration = &program->declarations.items[i];
        if (declaration->where)
            fmpq_set(point + declaration->variable, declaration->value);
    }
    return point;
}

const char *temporary_name(Arena *arena, const char *text) {
    size_t depth = 0;
    for (const char *c = text; *c; c++) {
        if (depth == 0 && strchr(" +-*/^<>=!&|", *c))
            return string_format(arena, "(%s)", text);
        depth += *c == '(';
        depth -= *c == ')' && depth > 0;
    }
    return string_copy(arena, text);
}
