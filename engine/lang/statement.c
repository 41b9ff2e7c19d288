#include "engine/lang/statement.h"

#include "engine/lang/assignment.h"
#include "engine/lang/control.h"
#include "engine/lang/expression.h"
#include "engine/lang/lower.h"
#include "engine/lang/procedure.h"
#include "engine/lang/scope.h"

bool refuse_closer(Reader *reader, const Token *opener, const char *word) {
    reader_refuse(reader, string_format(reader->arena, "'%s' to close the '%s' of line %u", word,
                                        opener->text, opener->at.line));
    return false;
}

bool expect_closer(Reader *reader, const Token *opener, TokenKind kind, const char *word) {
    return reader_accept(reader, kind) || refuse_closer(reader, opener, word);
}

/* 'tick' '(' expr ')' */
static bool parse_tick(Parser *parser) {
    Reader *reader = parser->reader;
    const Token *start = reader->token++;
    parser->program->has_ticks = true;
    ParsedValue cost;
    if (!reader_expect(reader, TOKEN_OPEN, "'(' after 'tick'") || !parse_value(reader, &cost) ||
        !lower_quotient(reader, &cost))
        return false;
    const fmpq *number = value_constant(reader, cost);
    if (number && fmpq_sgn(number) < 0)
        return FAIL(reader->error, cost.span.start->at,
                    "the cost %s is negative; a cost must be at least 0",
                    rational_pretty(reader->arena, number));
    if (!reader_expect(reader, TOKEN_CLOSE, "')'"))
        return false;
    Statement *tick = lower_statement(reader, STATEMENT_TICK, start->at,
                                      span_text(reader, (TokenSpan){start, reader->token}));
    if (tick)
        tick->value = poly_copy(reader->arena, cost.numerator);
    return tick != NULL;
}

/* '{' pred '}' | ('assume' | '$') pred */
static const Statement *parse_annotation(Reader *reader) {
    Statement *statement = NEW(reader->arena, Statement, 1);
    const Token *opener = reader->token++;
    const bool braced = opener->kind == TOKEN_OPEN_BRACE;
    if (braced && token_begins_assignment(reader->token)) {
        reader->token = opener;
        reader_refuse(reader, "a statement");
        return NULL;
    }
    *statement = (Statement){.kind = STATEMENT_ANNOTATION, .at = opener->at};
    statement->condition.pred = parse_pred(reader);
    statement->text = reader_text_since(reader, opener + 1);
    if (!statement->condition.pred || (braced && !reader_expect(reader, TOKEN_CLOSE_BRACE, "'}'")))
        return NULL;
    return statement;
}

/* What may stand only before the first statement. */
static bool is_heading(const Token *token) {
    return token->kind == TOKEN_PARAM || token->kind == TOKEN_INPUT ||
           token->kind == TOKEN_DOLLAR || token_begins_procedure(token) ||
           token_begins_globals(token);
}

static bool refuse_heading(Reader *reader) {
    return FAIL(reader->error, reader->token->at,
                "'%s' cannot stand here; a program has its params, inputs, globals and procedures "
                "first, then one "
                "'$' annotation, then its statements",
                reader->token->text);
}

/* A statement without blocks or jumps, which is lowered into reader->code. */
static bool parse_simple(Parser *parser) {
    Reader *reader = parser->reader;
    const Token *token = reader->token;
    if (token_calls_procedure(reader, token))
        return parse_call(reader, NULL);
    if ((token->kind == TOKEN_NAME && !is_heading(token)) || token_begins_assignment(token))
        return parse_assignment(reader);
    if (token->kind == TOKEN_TICK)
        return parse_tick(parser);
    if (is_heading(token))
        return refuse_heading(reader);
    return reader_expect(reader, TOKEN_SKIP, "a statement ('skip' does nothing)") &&
           lower_statement(reader, STATEMENT_SKIP, token->at, "skip");
}

/* Where one statement of the core language does it all, that is the user's statement itself. */
static void close_simple(Statement *statement, const char *text) {
    const Statement *first = statement->core.items[0];
    if (statement->core.count == 1 && first->kind <= STATEMENT_FLOOR) {
        const Position at = statement->at;
        *statement = *first;
        statement->at = at;
        statement->hidden = false;
        statement->free = false;
    } else {
        lower_pay(statement->core);
    }
    statement->text = text;
}

typedef bool ControlParser(Parser *parser, Statement *statement);

/* The words that are not reserved begin such a statement only where they are not assigned. */
static ControlParser *find_control(const Token *token) {
    static const struct {
        const char *word;
        ControlParser *parse;
    } words[] = {{"for", parse_for},
                 {"repeat", parse_repeat},
                 {"break", parse_loop_jump},
                 {"continue", parse_loop_jump},
                 {"return", parse_return}};
    if (token_begins_assignment(token))
        return NULL;
    if (token->kind == TOKEN_IF)
        return parse_if;
    if (token->kind == TOKEN_WHILE)
        return parse_while;
    if (token->kind == TOKEN_REFUTE)
        return parse_refute;
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (token_is_word(token, words[i].word) && token[1].kind != TOKEN_EQ)
            return words[i].parse;
    return NULL;
}

bool is_control_word(const Token *token) {
    return token->kind == TOKEN_NAME && find_control(token) != NULL;
}

static bool count_statement(Parser *parser) {
    Reader *reader = parser->reader;
    arena_clear(&reader->scratch);
    reader->lowering->fractions = NO_VARIABLES;
    return parser->count++ < MAX_STATEMENTS ||
           FAIL(reader->error, reader->token->at, "this is past the limit of %d statements",
                MAX_STATEMENTS);
}

Statement *open_statement(Parser *parser, Block *block) {
    Reader *reader = parser->reader;
    if (!count_statement(parser))
        return NULL;
    Statement *statement = NEW(reader->arena, Statement, 1);
    *statement = (Statement){.kind = STATEMENT_GROUP, .at = reader->token->at};
    LIST_PUSH(reader->arena, &parser->program->statements, statement);
    LIST_PUSH(reader->arena, block, statement);
    reader->code = &statement->core;
    reader->lowering->taken = 0;
    scope_begin_statement(reader);
    return statement;
}

/* stmt := annotation | '(' block ')' | control | simple. Appends to the block. */
static bool parse_statement(Parser *parser, Block *block) {
    Reader *reader = parser->reader;
    const Token *start = reader->token;
    if (reader_accept(reader, TOKEN_OPEN))
        return parse_block(parser, block, NULL) && expect_closer(reader, start, TOKEN_CLOSE, ")");
    if (start->kind == TOKEN_OPEN_BRACE ||
        (start->kind == TOKEN_ASSUME && !token_begins_assignment(start))) {
        const Statement *annotation = count_statement(parser) ? parse_annotation(reader) : NULL;
        if (annotation)
            LIST_PUSH(reader->arena, block, annotation);
        return annotation != NULL;
    }
    Statement *statement = open_statement(parser, block);
    if (!statement)
        return false;
    ControlParser *control = find_control(start);
    if (control)
        return control(parser, statement);
    if (!parse_simple(parser))
        return false;
    close_simple(statement, reader_text_since(reader, start));
    return true;
}

static bool at_block_end(const Parser *parser) {
    const Token *token = parser->reader->token;
    const TokenKind kind = token->kind;
    const bool closes = kind == TOKEN_END || kind == TOKEN_FI || kind == TOKEN_ELSE ||
                        kind == TOKEN_OD || kind == TOKEN_CLOSE ||
                        (parser->closer && token_is_word(token, parser->closer));
    return closes && !token_begins_assignment(token);
}

bool at_statement_end(const Parser *parser) {
    return reader_at(parser->reader, TOKEN_SEMICOLON) || at_block_end(parser);
}

static bool refuse_separator(Reader *reader) {
    const Token *token = reader->token;
    const bool begins_statement = token_begins_statement(token) || find_control(token) ||
                                  token_calls_procedure(reader, token);
    if (token_begins_procedure(token) && reader->lowering->procedure)
        return FAIL(reader->error, token->at,
                    "a procedure cannot stand within another; is the 'od' of '%s' missing?",
                    reader->lowering->procedure->name);
    if (is_heading(token))
        return refuse_heading(reader);
    if (!begins_statement) {
        reader_refuse(reader, "';' or the end of the block");
        return false;
    }
    const Token *last = token - 1;
    return FAIL(reader->error, last->at,
                "a ';' is missing after '%.40s', before the next statement", last->text);
}

/* block := stmt (';' stmt)* [';'], with no ';' needed after an annotation */
bool parse_block(Parser *parser, Block *block, const char *closer) {
    Reader *reader = parser->reader;
    const char *outer = parser->closer;
    parser->closer = closer;
    bool ok = reader_descend(reader);
    while (ok) {
        ok = parse_statement(parser, block);
        const bool separated = ok && (reader_accept(reader, TOKEN_SEMICOLON) ||
                                      block->items[block->count - 1]->kind == STATEMENT_ANNOTATION);
        if (!ok || at_block_end(parser))
            break;
        ok = separated || refuse_separator(reader);
    }
    reader->depth--;
    parser->closer = outer;
    return ok;
}

bool parse_body(Reader *reader, Program *program) {
    Parser parser = {.reader = reader, .program = program};
    if (!parse_procedures(&parser))
        return false;
    if (reader_at(reader, TOKEN_END) && program->procedures.count > 0)
        return FAIL(reader->error, reader->token->at,
                    "the program ends without a statement; after its procedures, call one");
    if (reader_at(reader, TOKEN_DOLLAR)) {
        program->global = parse_annotation(reader);
        if (!program->global)
            return false;
        reader_accept(reader, TOKEN_SEMICOLON);
    }
    if (!parse_block(&parser, &program->body, NULL))
        return false;
    return reader_at(reader, TOKEN_END) ||
           FAIL(reader->error, reader->token->at, "this '%s' closes nothing; delete it",
                reader->token->text);
}
