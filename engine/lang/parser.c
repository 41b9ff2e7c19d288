/* The entry points of the parser, with a program's names, declarations and warnings. */
#include "engine/lang/draw.h"
#include "engine/lang/expression.h"
#include "engine/lang/statement.h"

#include <string.h>

/* A hash set with room for every param and variable. */
typedef struct {
    const char *slots[4 * (MAX_PARAMS + MAX_VARIABLES)];
} Names;

/* False if it was there already. */
static bool add_name(Names *names, const char *name) {
    size_t at = 0;
    for (const char *c = name; *c; c++)
        at = at * 131 + (unsigned char)*c;
    for (at = at * 97 % COUNT_OF(names->slots); names->slots[at];
         at = (at + 1) % COUNT_OF(names->slots))
        if (strcmp(names->slots[at], name) == 0)
            return false;
    names->slots[at] = name;
    return true;
}

/* In `ndet Int[0, 1] or Real` and in `input int n`. */
static bool is_type_word(const Token *token, bool in_domain) {
    return in_domain || (token[-1].kind == TOKEN_INPUT && token[1].kind == TOKEN_NAME);
}

/* The ring must exist before the first expression is read, so the variables are collected first. */
static bool collect_variables(Arena *arena, Program *program, Tokens tokens, Error *error) {
    const char **names = NEW(arena, const char *, MAX_SLOTS);
    program->names = names;
    Names seen = {{0}};
    size_t params = 0;
    bool in_domain = false;
    for (size_t i = 0; i + 1 < tokens.count; i++) {
        const Token *token = &tokens.items[i];
        if (token->kind == TOKEN_PARAM) {
            if (params++ == MAX_PARAMS)
                return FAIL(error, token->at, "this is past the limit of %d params", MAX_PARAMS);
            add_name(&seen, token[1].text);
        }
        const bool call = token->kind == TOKEN_NAME && token[1].kind == TOKEN_OPEN;
        const bool draw = token->kind == TOKEN_NDET || (call && is_distribution_name(token->text));
        program->fresh_count += draw && program->fresh_count < MAX_FRESH_DRAWS;
        const bool type = i > 0 && is_type_word(token, in_domain);
        in_domain = token->kind == TOKEN_NDET ||
                    (token->kind == TOKEN_OR && i > 1 &&
                     (token[-1].kind == TOKEN_CLOSE_BRACKET || token[-2].kind == TOKEN_NDET));
        if (token->kind != TOKEN_NAME || type || (call && !token[1].spaced) || draw ||
            is_reserved_name(token->text) || !add_name(&seen, token->text))
            continue;
        if (program->variable_count == MAX_VARIABLES)
            return FAIL(error, token->at, "'%s' is past the limit of %d variables; reuse one",
                        token->text, MAX_VARIABLES);
        names[program->variable_count++] = string_copy(arena, token->text);
    }
    for (size_t i = 0; i < program->fresh_count; i++)
        names[program->variable_count + i] = string_format(arena, "draw'%zu", i + 1);
    const size_t slots = program->variable_count + program->fresh_count + 1;
    names[slots - 1] = "unknown'";
    program->ring = ring_new(arena, slots);
    return true;
}

static bool open_reader(Reader *reader, Arena *scratch, const char *text) {
    Tokens tokens;
    if (!lex(scratch, &tokens, text, reader->error))
        return false;
    reader->first = reader->token = tokens.items;
    return true;
}

static bool apply_override(const Reader *outer, Declaration *declaration, const char *text) {
    Arena scratch = {0};
    Reader reader = {.arena = outer->arena, .program = outer->program, .error = outer->error};
    declaration->value =
        open_reader(&reader, &scratch, text) ? parse_constant(&reader, "the value") : NULL;
    const bool ok = declaration->value && reader_expect(&reader, TOKEN_END, "nothing more");
    arena_clear(&scratch);
    return ok || FAIL(outer->error, NOWHERE, "'%.80s' is no value for %s: %s", text,
                      declaration->name, outer->error->message);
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

static void warn_of_unset_variables(Arena *arena, Program *program, const Position *first_reading) {
    VarSet set = program_inputs(program);
    for (size_t i = 0; i < program->statements.count; i++) {
        const Statement *statement = program->statements.items[i];
        if (statement->kind >= STATEMENT_ASSIGN && statement->kind <= STATEMENT_CHOOSE)
            set = varset_with(set, statement->variable);
    }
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

/* program := decl* ['$' pred] block */
static bool parse_program(Arena *arena, Program *program, Tokens tokens, Overrides overrides,
                          Error *error) {
    Position first_reading[MAX_VARIABLES] = {{0}};
    Reader reader = {arena, program, error, tokens.items, tokens.items, 0, 0, first_reading};
    while ((reader_at(&reader, TOKEN_PARAM) || reader_at(&reader, TOKEN_INPUT)) &&
           reader.token[1].kind != TOKEN_BECOMES)
        if (!parse_declaration(&reader, program, overrides))
            return false;
    if (!check_overrides(program, overrides, error) || !check_inputs(arena, program, error) ||
        !parse_body(&reader, program))
        return false;
    warn_of_unset_variables(arena, program, first_reading);
    return true;
}

const Program *program_parse(Arena *arena, const char *text, Overrides overrides, Error *error) {
    Arena scratch = {0};
    Program *program = NEW(arena, Program, 1);
    Tokens tokens;
    const bool ok = lex(&scratch, &tokens, text, error) &&
                    collect_variables(arena, program, tokens, error) &&
                    parse_program(arena, program, tokens, overrides, error);
    arena_clear(&scratch);
    return ok ? program : NULL;
}

const Pred *program_parse_pred(Arena *arena, const Program *program, const char *text,
                               Error *error) {
    Arena scratch = {0};
    Reader reader = {.arena = arena, .program = program, .error = error};
    const Pred *pred = open_reader(&reader, &scratch, text) ? parse_pred(&reader) : NULL;
    if (pred && !reader_expect(&reader, TOKEN_END, "'and', 'or' or nothing more"))
        pred = NULL;
    arena_clear(&scratch);
    return pred;
}

bool program_parse_polys(Arena *arena, Polys *polys, const Program *program, const char *text,
                         Error *error) {
    Arena scratch = {0};
    Reader reader = {.arena = arena, .program = program, .error = error};
    bool ok = open_reader(&reader, &scratch, text);
    for (bool more = ok; more; more = ok && reader_accept(&reader, TOKEN_COMMA)) {
        const Poly *poly = parse_poly(&reader);
        ok = poly && (polys->count < MAX_MONOMIALS ||
                      FAIL(error, reader.token->at, "this is past the limit of %d monomials",
                           MAX_MONOMIALS));
        if (ok)
            LIST_PUSH(arena, polys, poly);
    }
    ok = ok && reader_expect(&reader, TOKEN_END, "',' or nothing more");
    arena_clear(&scratch);
    return ok;
}
