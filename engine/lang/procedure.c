#include "engine/lang/procedure.h"

#include "engine/lang/assignment.h"
#include "engine/lang/expression.h"
#include "engine/lang/layout.h"
#include "engine/lang/lower.h"
#include "engine/lang/scope.h"

#include <string.h>

/* Neither word is reserved, so `x := proc mod (n)` begins nothing. */
static bool begins_declaration(const Token *token, const char *word) {
    static const char *const infixes[] = {"div", "mod", "to", "downto", "elif", "until"};
    if (!token_is_word(token, word) || token[1].kind != TOKEN_NAME)
        return false;
    for (size_t i = 0; i < COUNT_OF(infixes); i++)
        if (token_is_word(token + 1, infixes[i]))
            return false;
    return true;
}

bool token_begins_procedure(const Token *token) {
    return begins_declaration(token, "proc") && !token_begins_assignment(token + 1);
}

bool token_begins_globals(const Token *token) {
    return begins_declaration(token, "global");
}

bool token_begins_declaration(const Token *token) {
    if (token->kind == TOKEN_PARAM || token->kind == TOKEN_INPUT)
        return token[1].kind != TOKEN_BECOMES;
    return token_begins_procedure(token) || token_begins_globals(token);
}

bool declare_globals(Reader *reader, Program *program) {
    reader->token++;
    do {
        const Token *name = reader->token;
        if (!expect_free_name(reader))
            return false;
        const size_t variable = program_variable(program, name->text);
        if (variable == program->variable_count || varset_has(program->globals, variable))
            return FAIL(reader->error, name->at, "'%s' is declared twice; choose another name",
                        name->text);
        program->globals = varset_with(program->globals, variable);
        reader->lowering->written = varset_with(reader->lowering->written, variable);
    } while (reader_accept(reader, TOKEN_COMMA));
    if (reader_at(reader, TOKEN_EQ) || reader_at(reader, TOKEN_BECOMES))
        return FAIL(reader->error, reader->token->at,
                    "a global starts at 0; for another value, assign it in the first statement");
    return reader_expect(reader, TOKEN_SEMICOLON, "',' or ';' after the name of a global");
}

/* '(' [NAME (',' NAME)*] ')' */
static bool parse_parameters(Reader *reader, Procedure *procedure) {
    if (!reader_expect(reader, TOKEN_OPEN, "'(' and the parameters, or '()' for none"))
        return false;
    if (reader_accept(reader, TOKEN_CLOSE))
        return true;
    do {
        const Token *name = reader->token;
        if (!expect_free_name(reader))
            return false;
        const size_t variable = program_variable(reader->program, name->text);
        if (variable == reader->program->variable_count)
            return FAIL(reader->error, name->at,
                        "'%s' is a param already; choose another name for this parameter",
                        name->text);
        if (varset_has(procedure->passed, variable))
            return FAIL(reader->error, name->at, "'%s' has two parameters named '%s'; rename one",
                        procedure->name, name->text);
        procedure->passed = varset_with(procedure->passed, variable);
        reader->lowering->written = varset_with(reader->lowering->written, variable);
        LIST_PUSH(reader->arena, &procedure->parameters, variable);
    } while (reader_accept(reader, TOKEN_COMMA));
    return reader_expect(reader, TOKEN_CLOSE, "',' or ')'");
}

/* Goes to just after the matching 'od'. Where there is none, reading the body gives the error. */
static void pass_over_body(Reader *reader) {
    for (size_t open = 1; open > 0; reader->token++) {
        if (reader_at(reader, TOKEN_END) || token_begins_procedure(reader->token))
            return;
        open += reader_at(reader, TOKEN_DO);
        open -= reader_at(reader, TOKEN_OD);
    }
}

/* decl := 'proc' NAME parameters 'do' block 'od' [';'] */
bool declare_procedure(Reader *reader, Program *program) {
    const Token *opener = reader->token++;
    const Token *name = reader->token;
    if (!expect_free_name(reader))
        return false;
    if (is_control_word(name))
        return FAIL(reader->error, name->at,
                    "'%s' begins a statement, so it cannot name a procedure; choose another name",
                    name->text);
    if (program->procedures.count == MAX_PROCEDURES)
        return FAIL(reader->error, opener->at, "this is past the limit of %d procedures",
                    MAX_PROCEDURES);
    Procedure procedure = {.name = string_copy(reader->arena, name->text)};
    if (!parse_parameters(reader, &procedure) ||
        !reader_expect(reader, TOKEN_DO, "'do' and the body of the procedure"))
        return false;
    const Heading heading = {{opener, reader->token - 1}, program->procedures.count};
    LIST_PUSH(reader->arena, &reader->lowering->headings, heading);
    LIST_PUSH(reader->arena, &program->procedures, procedure);
    pass_over_body(reader);
    reader_accept(reader, TOKEN_SEMICOLON);
    return true;
}

static const Token *name_of(const Heading *heading) {
    return heading->span.start + 1;
}

/* By name, and then in the order of the text. */
static int compare_headings(const void *first, const void *second) {
    const Heading *a = first;
    const Heading *b = second;
    const int order = strcmp(name_of(a)->text, name_of(b)->text);
    if (order != 0)
        return order;
    return a->procedure < b->procedure ? -1 : 1;
}

static int compare_with_heading(const void *name, const void *heading) {
    return strcmp(name, name_of(heading)->text);
}

static const Heading *find_heading(const Reader *reader, const char *name) {
    const Lowering *lowering = reader->lowering;
    if (!lowering || !lowering->by_name)
        return NULL;
    return bsearch(name, lowering->by_name, lowering->headings.count, sizeof(Heading),
                   compare_with_heading);
}

bool token_calls_procedure(const Reader *reader, const Token *token) {
    return token_begins_call(token) && find_heading(reader, token->text) != NULL;
}

/* Sorts the headings by name, and refuses a name that is taken. */
static bool index_procedures(Reader *reader) {
    const Program *program = reader->program;
    Lowering *lowering = reader->lowering;
    const size_t count = lowering->headings.count;
    Heading *sorted = arena_copy(reader->arena, lowering->headings.items, count, sizeof(Heading));
    qsort(sorted, count, sizeof(Heading), compare_headings);
    lowering->by_name = sorted;
    for (size_t i = 0; i < count; i++) {
        const Token *name = name_of(&sorted[i]);
        if (i > 0 && strcmp(name->text, name_of(&sorted[i - 1])->text) == 0)
            return FAIL(reader->error, name->at,
                        "there is a procedure '%s' already, at line %u; rename one", name->text,
                        name_of(&sorted[i - 1])->at.line);
        const size_t variable = program_variable(program, name->text);
        if (program_declaration(program, name->text) ||
            (variable < program->variable_count && varset_has(program->globals, variable)))
            return FAIL(reader->error, name->at,
                        "'%s' is declared twice; choose another name for the procedure",
                        name->text);
    }
    return true;
}

static bool check_parameters(Reader *reader, const Procedure *procedure, const Heading *heading) {
    for (size_t i = 0; i < procedure->parameters.count; i++) {
        const Token *name = name_of(heading) + 2 * (i + 1);
        if (varset_has(reader->program->globals, procedure->parameters.items[i]))
            return FAIL(reader->error, name->at,
                        "'%s' is a global already; choose another name for this parameter",
                        name->text);
    }
    return true;
}

/* The heading and the final 'od' are statements that cost nothing, so that facts and templates can
 * stand at them. */
static bool add_mark(Parser *parser, Procedure *procedure, const Token *end) {
    Reader *reader = parser->reader;
    const Token *start = reader->token;
    Statement *mark = open_statement(parser, &procedure->block);
    if (!mark)
        return false;
    reader->token = end;
    mark->kind = STATEMENT_SKIP;
    mark->free = true;
    mark->text = reader_text_since(reader, start);
    return true;
}

static bool parse_procedure(Parser *parser, const Heading *heading) {
    Reader *reader = parser->reader;
    Procedure *procedure = &parser->program->procedures.items[heading->procedure];
    const Token *opener = heading->span.start;
    reader->token = opener;
    scope_open(reader, &procedure->scope, procedure);
    if (!check_parameters(reader, procedure, heading) ||
        !add_mark(parser, procedure, heading->span.end))
        return false;
    reader->token++;
    Statement *body = NEW(reader->arena, Statement, 1);
    *body = (Statement){.kind = STATEMENT_GROUP, .at = opener->at, .text = "", .hidden = true};
    LIST_PUSH(reader->arena, &procedure->block, body);
    if (!parse_block(parser, &body->core, NULL))
        return false;
    if (!reader_at(reader, TOKEN_OD))
        return refuse_closer(reader, opener, "od");
    return add_mark(parser, procedure, reader->token + 1);
}

bool parse_procedures(Parser *parser) {
    Reader *reader = parser->reader;
    const Lowering *lowering = reader->lowering;
    const Token *next = reader->token;
    bool ok = lowering->headings.count == 0 || index_procedures(reader);
    for (size_t i = 0; ok && i < lowering->headings.count; i++)
        ok = parse_procedure(parser, &lowering->headings.items[i]);
    reader->token = next;
    reader->code = NULL;
    scope_open(reader, &parser->program->main, NULL);
    return ok;
}

/* Facts are linear, so a curved argument such as `a mod b` is first given to a temporary. What is
 * known of it is then known of the parameter. */
static bool straighten(Reader *reader, ParsedValue *value) {
    if (poly_degree(value->numerator) <= 1)
        return true;
    const Position at = value->span.start->at;
    const char *text = span_text(reader, value->span);
    size_t temporary = 0;
    if (!lower_temporary(reader, &temporary, at, text) ||
        !lower_assign(reader, at, text, temporary, value->numerator))
        return false;
    value->numerator = poly_variable(&reader->scratch, reader->program->ring, temporary);
    return true;
}

static bool parse_passed_values(Reader *reader, Polys *arguments) {
    reader->token++;
    if (reader_accept(reader, TOKEN_CLOSE))
        return true;
    do {
        ParsedValue value;
        if (!parse_value(reader, &value) || !lower_quotient(reader, &value) ||
            !straighten(reader, &value))
            return false;
        const Poly *argument = poly_copy(reader->arena, value.numerator);
        LIST_PUSH(reader->arena, arguments, argument);
    } while (reader_accept(reader, TOKEN_COMMA));
    return reader_expect(reader, TOKEN_CLOSE, "',' or ')'");
}

bool parse_call(Reader *reader, ParsedValue *result) {
    const Token *name = reader->token++;
    const Heading *heading = find_heading(reader, name->text);
    const size_t wanted = reader->program->procedures.items[heading->procedure].parameters.count;
    Polys arguments = {0};
    if (!parse_passed_values(reader, &arguments))
        return false;
    if (arguments.count != wanted)
        return FAIL(reader->error, name->at,
                    "this call has %zu argument%s, but '%.200s' at line %u takes %zu",
                    arguments.count, arguments.count == 1 ? "" : "s",
                    span_text(reader, heading->span), heading->span.start->at.line, wanted);
    const TokenSpan span = {name, reader->token};
    const char *text = span_text(reader, span);
    size_t temporary = 0;
    if (result && !lower_temporary(reader, &temporary, name->at, text))
        return false;
    Statement *call = lower_statement(reader, STATEMENT_CALL, name->at, text);
    if (!call)
        return false;
    call->callee = heading->procedure;
    call->arguments = arguments;
    call->has_result = result != NULL;
    call->variable = temporary;
    Lowering *lowering = reader->lowering;
    LIST_PUSH(reader->arena, &lowering->scope->calls, call);
    lowering->written = varset_union(lowering->written, reader->program->globals);
    if (result)
        *result =
            value_of_poly(span, poly_variable(&reader->scratch, reader->program->ring, temporary));
    return true;
}

/* The step is paid first, so that a recursion which never returns has no finite cost. */
bool parse_result(Parser *parser, Statement *statement, const Token *word) {
    Reader *reader = parser->reader;
    Procedure *procedure = reader->lowering->procedure;
    if (at_statement_end(parser)) {
        procedure->bare_return = word->at;
        if (!lower_statement(reader, STATEMENT_SKIP, word->at, word->text))
            return false;
    } else {
        ParsedValue value;
        if (!parse_value(reader, &value) ||
            !lower_store(reader, layout_helper(reader, "result", NULL),
                         span_text(reader, (TokenSpan){word, reader->token}), value))
            return false;
    }
    statement->text = reader_text_since(reader, word);
    lower_pay(statement->core);
    return lower_leave(reader, word->at, procedure->block.items[1]);
}

const char *procedure_advice(Reader *reader, const char *name) {
    const Program *program = reader->program;
    for (size_t p = 0; p < program->procedures.count; p++)
        if (3 * string_distance(name, program->procedures.items[p].name) <= strlen(name) + 2)
            return string_format(&reader->scratch, " (did you mean '%s'?)",
                                 program->procedures.items[p].name);
    return "";
}

bool refuse_procedure(Reader *reader, const Token *name) {
    return FAIL(reader->error, name->at,
                "there is no procedure '%s'%s; declare one before the first statement, with "
                "'proc %s(...) do ... od'",
                name->text, procedure_advice(reader, name->text), name->text);
}
