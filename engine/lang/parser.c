/* The entry points of the parser, with a program's declarations and warnings. */
#include "engine/lang/assignment.h"
#include "engine/lang/expression.h"
#include "engine/lang/fraction.h"
#include "engine/lang/layout.h"
#include "engine/lang/link.h"
#include "engine/lang/procedure.h"
#include "engine/lang/statement.h"

#include <string.h>

/* Begins to read a text that is no program. The caller clears the reader's scratch arena. */
static bool open_reader(Reader *reader, const char *text) {
    Tokens tokens;
    if (!lex(&reader->scratch, &tokens, text, reader->error))
        return false;
    reader->first = reader->token = tokens.items;
    return true;
}

const fmpq *program_parse_constant(Arena *arena, const Program *program, const char *text,
                                   Error *error) {
    Reader reader = {.arena = arena, .error = error};
    reader.program = program ? program : layout_program(arena, &(SlotLayout){0});
    const fmpq *value = open_reader(&reader, text) ? parse_constant(&reader, "the value") : NULL;
    if (value && !reader_expect(&reader, TOKEN_END, "nothing more"))
        value = NULL;
    arena_clear(&reader.scratch);
    return value;
}

static bool apply_override(const Reader *reader, Declaration *declaration, const char *text) {
    declaration->value =
        program_parse_constant(reader->arena, reader->program, text, reader->error);
    return declaration->value || FAIL(reader->error, NOWHERE, "'%.80s' is no value for %s: %s",
                                      text, declaration->name, reader->error->message);
}

/* decl := 'param' NAME '=' const ';' | 'input' ['int'] NAME '=' const 'where' pred ';' */
static bool parse_declaration(Reader *reader, Program *program, Overrides overrides) {
    const bool input = reader->token++->kind == TOKEN_INPUT;
    Declaration declaration = {0};
    declaration.integer = input && reader_at(reader, TOKEN_NAME) &&
                          reader->token[1].kind == TOKEN_NAME && reader_accept_word(reader, "int");
    const Token *name = reader->token;
    if (!expect_free_name(reader) || !reader_expect(reader, TOKEN_EQ, "'=' and a value"))
        return false;
    declaration.name = string_copy(reader->arena, name->text);
    declaration.at = name->at;
    declaration.variable = program_variable(program, name->text);
    if (program_declaration(program, name->text) ||
        input != (declaration.variable < program->variable_count))
        return FAIL(reader->error, name->at, "'%s' is declared twice, or used before this",
                    name->text);
    declaration.value = parse_constant(reader, "the value");
    if (!declaration.value)
        return false;
    for (size_t i = 0; i < overrides.count; i++)
        if (strcmp(overrides.items[i].name, name->text) == 0 &&
            !apply_override(reader, &declaration, overrides.items[i].value))
            return false;
    if (input) {
        if (!reader_expect(reader, TOKEN_WHERE, "'where' and the input's range ('where true')"))
            return false;
        declaration.where = parse_pred(reader);
        if (!declaration.where)
            return false;
    }
    LIST_PUSH(reader->arena, &program->declarations, declaration);
    return reader_expect(reader, TOKEN_SEMICOLON, "';' after the declaration");
}

static bool check_inputs(Arena *arena, const Program *program, Error *error) {
    const fmpq *start = program_start(arena, program);
    const VarSet inputs = program_inputs(program);
    for (size_t i = 0; i < program->declarations.count; i++) {
        const Declaration *input = &program->declarations.items[i];
        if (!input->where)
            continue;
        const size_t stranger = varset_next(varset_minus(pred_variables(input->where), inputs), 0);
        if (stranger < MAX_SLOTS)
            return FAIL(error, input->at, "a 'where' speaks only of inputs and params, not of '%s'",
                        program->names[stranger]);
        if (input->integer && !rational_is_integer(input->value))
            return FAIL(error, input->at, "'%s' is an 'input int', but %s is not a whole number",
                        input->name, rational_pretty(arena, input->value));
        if (!pred_holds(input->where, start))
            return FAIL(error, input->at,
                        "%s = %s does not meet its 'where'; change the value or the range",
                        input->name, rational_pretty(arena, input->value));
    }
    return true;
}

static bool check_overrides(const Program *program, Overrides overrides, Error *error) {
    for (size_t i = 0; i < overrides.count; i++)
        if (!program_declaration(program, overrides.items[i].name))
            return FAIL(error, NOWHERE, "the program has no param or input '%s'",
                        overrides.items[i].name);
    return true;
}

static void warn_of_unset_variables(Arena *arena, Program *program, const Lowering *lowering) {
    const Position *first_reading = lowering->first_reading;
    const VarSet set = varset_union(program_inputs(program),
                                    varset_minus(lowering->written, program->temporaries));
    for (size_t v = 0; v < program->variable_count && !varset_is_empty(set); v++) {
        if (varset_has(set, v) || first_reading[v].line == 0)
            continue;
        const char *mend = "set it, or declare it as a param or an input";
        FOR_EACH_VARIABLE (w, set)
            if (3 * string_distance(program->names[v], program->names[w]) <=
                strlen(program->names[v]))
                mend = string_format(arena, "did you mean '%s'?", program->names[w]);
        Error warning;
        error_set(&warning, first_reading[v], "'%s' is read but never set, so it is always 0; %s",
                  program->names[v], mend);
        LIST_PUSH(arena, &program->warnings, warning);
    }
}

static bool parse_any_declaration(Reader *reader, Program *program, Overrides overrides) {
    if (token_begins_procedure(reader->token))
        return declare_procedure(reader, program);
    if (token_begins_globals(reader->token))
        return declare_globals(reader, program);
    return parse_declaration(reader, program, overrides);
}

/* program := decl* ['$' pred] block */
static bool parse_program(Reader *reader, Program *program, Overrides overrides) {
    while (token_begins_declaration(reader->token)) {
        if (!parse_any_declaration(reader, program, overrides))
            return false;
        arena_clear(&reader->scratch);
    }
    reader->lowering->inputs = program_inputs(program);
    fractions_open(reader, program);
    if (!check_overrides(program, overrides, reader->error) ||
        !check_inputs(reader->arena, program, reader->error) || !parse_body(reader, program))
        return false;
    warn_of_unset_variables(reader->arena, program, reader->lowering);
    reader->lowering->fractions = NO_VARIABLES;
    if (!link_program(reader, program))
        return false;
    fractions_close(reader, program);
    return true;
}

/* Reads the program with one layout. Sets *again if that had to be changed. */
static const Program *try_layout(Arena *arena, bool *again, SlotLayout *layout, Tokens tokens,
                                 Overrides overrides, Error *error) {
    Program *program = layout_program(arena, layout);
    Lowering lowering = {
        .named = layout->named, .prefix = layout->prefix, .single = layout->single};
    memcpy(lowering.names, program->names, sizeof lowering.names);
    Reader reader = {.arena = arena,
                     .program = program,
                     .error = error,
                     .first = tokens.items,
                     .token = tokens.items,
                     .lowering = &lowering};
    const bool ok = parse_program(&reader, program, overrides);
    arena_clear(&reader.scratch);
    *again = ok ? layout_fit(layout, &lowering)
                : (lowering.lacks_room && layout_grow(layout)) ||
                      layout_join_fractions(layout, program, lowering.fractions);
    return ok ? program : NULL;
}

const Program *program_parse(Arena *arena, const char *text, Overrides overrides, Error *error) {
    Arena scratch = {0};
    Arena attempt = {0};
    const Program *program = NULL;
    Tokens tokens;
    SlotLayout layout;
    bool again =
        lex(&scratch, &tokens, text, error) && layout_guess(&scratch, &layout, tokens, error);
    while (again) {
        arena_clear(&attempt);
        program = try_layout(&attempt, &again, &layout, tokens, overrides, error);
    }
    arena_adopt(arena, &attempt);
    arena_clear(&scratch);
    return program;
}

const Pred *program_parse_pred(Arena *arena, const Program *program, const char *text,
                               Error *error) {
    Reader reader = {.arena = arena, .program = program, .error = error};
    const Pred *pred = open_reader(&reader, text) ? parse_pred(&reader) : NULL;
    if (pred && !reader_expect(&reader, TOKEN_END, "'and', 'or' or nothing more"))
        pred = NULL;
    arena_clear(&reader.scratch);
    return pred;
}

bool program_parse_polys(Arena *arena, Polys *polys, const Program *program, const char *text,
                         Error *error) {
    Reader reader = {.arena = arena, .program = program, .error = error};
    bool ok = open_reader(&reader, text);
    for (bool more = ok; more; more = ok && reader_accept(&reader, TOKEN_COMMA)) {
        const Poly *poly = parse_poly(&reader);
        ok = poly && (polys->count < MAX_MONOMIALS ||
                      FAIL(error, reader.token->at, "this is past the limit of %d monomials",
                           MAX_MONOMIALS));
        if (ok)
            LIST_PUSH(arena, polys, poly);
    }
    ok = ok && reader_expect(&reader, TOKEN_END, "',' or nothing more");
    arena_clear(&reader.scratch);
    return ok;
}
