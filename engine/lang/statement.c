#include "engine/lang/statement.h"

#include "engine/lang/draw.h"
#include "engine/lang/expression.h"

typedef struct {
    Reader *reader;
    Program *program;
    size_t count; /* of statements and annotations so far */
} Parser;

static bool parse_block(Parser *parser, Block *block);

bool expect_free_name(Reader *reader) {
    const Token *token = reader->token;
    if (token_is_keyword(token) || is_reserved_name(token->text))
        return FAIL(reader->error, token->at, "'%s' is a reserved word; choose another name",
                    token->text);
    return reader_expect(reader, TOKEN_NAME, "a name");
}

/* cond := '*' | 'prob' '(' ratio ')' | pred, where the first two may stand in parentheses */
static bool parse_condition(Reader *reader, Condition *condition) {
    const Token *inner = reader->token + reader_at(reader, TOKEN_OPEN);
    if (inner->kind != TOKEN_STAR && inner->kind != TOKEN_PROB) {
        *condition = (Condition){.kind = CONDITION_TEST, .pred = parse_pred(reader)};
        return condition->pred != NULL;
    }
    const bool enclosed = reader_accept(reader, TOKEN_OPEN);
    reader->token++;
    condition->kind = inner->kind == TOKEN_STAR ? CONDITION_DEMON : CONDITION_PROB;
    if (inner->kind == TOKEN_PROB) {
        if (!reader_expect(reader, TOKEN_OPEN, "'(' after 'prob'") ||
            !parse_ratio(reader, &condition->numerator, &condition->denominator) ||
            !reader_expect(reader, TOKEN_CLOSE, "')'"))
            return false;
        if (poly_is_constant(condition->numerator) && poly_is_constant(condition->denominator) &&
            !check_probability(reader, inner[2].at,
                               poly_constant_term(reader->arena, condition->numerator)))
            return false;
    }
    if (reader_at(reader, TOKEN_AND) || reader_at(reader, TOKEN_OR))
        return FAIL(reader->error, reader->token->at,
                    "'%s' is a whole condition; nest two tests to combine it with another",
                    inner->text);
    return !enclosed || reader_expect(reader, TOKEN_CLOSE, "')'");
}

static bool expect_closer(Reader *reader, const Token *opener, TokenKind kind, const char *word) {
    if (reader_accept(reader, kind))
        return true;
    reader_refuse(reader, string_format(reader->arena, "'%s' to close the '%s' of line %u", word,
                                        opener->text, opener->at.line));
    return false;
}

/* 'if' cond 'then' block ['else' block] 'fi' | 'while' cond 'do' block 'od' */
static bool parse_compound(Parser *parser, Statement *statement) {
    Reader *reader = parser->reader;
    const Token *opener = reader->token++;
    if (!parse_condition(reader, &statement->condition))
        return false;
    statement->text = reader_text_since(reader, opener);
    if (opener->kind == TOKEN_WHILE) {
        statement->kind = STATEMENT_WHILE;
        return reader_expect(reader, TOKEN_DO, "'do'") && parse_block(parser, &statement->body) &&
               expect_closer(reader, opener, TOKEN_OD, "od");
    }
    statement->kind = STATEMENT_IF;
    return reader_expect(reader, TOKEN_THEN, "'then'") && parse_block(parser, &statement->body) &&
           (!reader_accept(reader, TOKEN_ELSE) || parse_block(parser, &statement->otherwise)) &&
           expect_closer(reader, opener, TOKEN_FI, "fi");
}

static bool expect_becomes(Reader *reader, const Token *name) {
    const Token *token = reader->token;
    if (reader_accept(reader, TOKEN_BECOMES))
        return true;
    if (token->kind == TOKEN_EQ)
        return FAIL(reader->error, token->at, "'%s' compares; to assign, write '%s := ...'",
                    token->text, name->text);
    if (token->kind == TOKEN_LT && token[1].kind == TOKEN_MINUS)
        return FAIL(reader->error, token->at, "there is no '<-'; write '%s := ...'", name->text);
    if (token->kind >= TOKEN_PLUS && token->kind <= TOKEN_SLASH &&
        (token[1].kind == TOKEN_EQ || token[1].kind == token->kind))
        return FAIL(reader->error, token->at, "there is no '%s%s'; write '%s := %s %s ...'",
                    token->text, token[1].text, name->text, name->text, token->text);
    reader->token -= token->kind != TOKEN_COLON;
    reader_refuse(reader, token->kind == TOKEN_COLON ? "':='" : "a statement, such as 'x := 1'");
    return false;
}

/* NAME ':=' (expr | dist | 'ndet' domain) */
static bool parse_assignment(Parser *parser, Statement *statement) {
    Reader *reader = parser->reader;
    const Token *name = reader->token;
    if (!expect_free_name(reader) || !expect_becomes(reader, name))
        return false;
    statement->variable = program_variable(parser->program, name->text);
    if (statement->variable == parser->program->variable_count)
        return FAIL(reader->error, name->at,
                    "'%s' is a param, which is constant; copy it to a variable first", name->text);
    if (reader_accept(reader, TOKEN_NDET)) {
        statement->kind = STATEMENT_CHOOSE;
        return parse_domain(reader, &statement->domain);
    }
    if (is_distribution_name(reader->token->text) && reader->token[1].kind == TOKEN_OPEN) {
        statement->kind = STATEMENT_SAMPLE;
        if (!parse_distribution(reader, &statement->distribution))
            return false;
        if (reader->token->kind >= TOKEN_PLUS && reader->token->kind <= TOKEN_CARET)
            return FAIL(reader->error, reader->token->at,
                        "a draw is a whole assignment; compute with '%s' in the next statement",
                        name->text);
        return true;
    }
    statement->kind = STATEMENT_ASSIGN;
    statement->value = parse_poly(reader);
    return statement->value != NULL;
}

/* 'tick' '(' const ')' */
static bool parse_tick(Parser *parser, Statement *statement) {
    Reader *reader = parser->reader;
    statement->kind = STATEMENT_TICK;
    parser->program->has_ticks = true;
    if (!reader_expect(reader, TOKEN_OPEN, "'(' after 'tick'"))
        return false;
    const Position at = reader->token->at;
    const fmpq *cost = parse_constant(reader, "a cost");
    if (!cost)
        return false;
    if (fmpq_sgn(cost) < 0)
        return FAIL(reader->error, at, "the cost %s is negative; a cost must be at least 0",
                    rational_pretty(reader->arena, cost));
    statement->value = poly_constant(reader->arena, parser->program->ring, cost);
    return reader_expect(reader, TOKEN_CLOSE, "')'");
}

/* '{' pred '}' | ('assume' | '$') pred */
static const Statement *parse_annotation(Reader *reader) {
    Statement *statement = NEW(reader->arena, Statement, 1);
    const Token *opener = reader->token++;
    const bool braced = opener->kind == TOKEN_OPEN_BRACE;
    if (braced && reader->token->kind != TOKEN_END && reader->token[1].kind == TOKEN_BECOMES) {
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
    return token->kind == TOKEN_PARAM || token->kind == TOKEN_INPUT || token->kind == TOKEN_DOLLAR;
}

static bool refuse_heading(Reader *reader) {
    return FAIL(reader->error, reader->token->at,
                "'%s' cannot stand here; a program has its params and inputs first, then one "
                "'$' annotation, then its statements",
                reader->token->text);
}

static bool parse_action(Parser *parser, Statement *statement) {
    Reader *reader = parser->reader;
    const Token *token = reader->token;
    if (token->kind == TOKEN_NAME || (token_is_keyword(token) && token[1].kind == TOKEN_BECOMES))
        return parse_assignment(parser, statement);
    if (token->kind == TOKEN_IF || token->kind == TOKEN_WHILE)
        return parse_compound(parser, statement);
    if (reader_accept(reader, TOKEN_TICK))
        return parse_tick(parser, statement);
    if (reader_accept(reader, TOKEN_REFUTE)) {
        statement->kind = STATEMENT_REFUTE;
        statement->condition.pred = parse_pred(reader);
        return statement->condition.pred != NULL;
    }
    if (is_heading(token))
        return refuse_heading(reader);
    statement->kind = STATEMENT_SKIP;
    return reader_expect(reader, TOKEN_SKIP, "a statement ('skip' does nothing)");
}

/* stmt := annotation | '(' block ')' | action. Appends to the block. */
static bool parse_statement(Parser *parser, Block *block) {
    Reader *reader = parser->reader;
    const Token *start = reader->token;
    const bool assigned = start->kind != TOKEN_END && start[1].kind == TOKEN_BECOMES;
    if (reader_accept(reader, TOKEN_OPEN))
        return parse_block(parser, block) && expect_closer(reader, start, TOKEN_CLOSE, ")");
    if (parser->count++ == MAX_STATEMENTS)
        return FAIL(reader->error, start->at, "this is past the limit of %d statements",
                    MAX_STATEMENTS);
    if (start->kind == TOKEN_OPEN_BRACE || (start->kind == TOKEN_ASSUME && !assigned)) {
        const Statement *annotation = parse_annotation(reader);
        if (annotation)
            LIST_PUSH(reader->arena, block, annotation);
        return annotation != NULL;
    }
    Statement *statement = NEW(reader->arena, Statement, 1);
    statement->at = start->at;
    LIST_PUSH(reader->arena, &parser->program->statements, statement);
    LIST_PUSH(reader->arena, block, statement);
    if (!parse_action(parser, statement))
        return false;
    if (!statement->text)
        statement->text = reader_text_since(reader, start);
    return true;
}

static bool at_block_end(const Reader *reader) {
    const TokenKind kind = reader->token->kind;
    return kind == TOKEN_END ||
           ((kind == TOKEN_FI || kind == TOKEN_ELSE || kind == TOKEN_OD || kind == TOKEN_CLOSE) &&
            reader->token[1].kind != TOKEN_BECOMES);
}

static bool refuse_separator(Reader *reader) {
    const Token *token = reader->token;
    const bool begins_statement = token[1].kind == TOKEN_BECOMES || token->kind == TOKEN_IF ||
                                  token->kind == TOKEN_WHILE || token->kind == TOKEN_TICK ||
                                  token->kind == TOKEN_SKIP || token->kind == TOKEN_REFUTE ||
                                  token->kind == TOKEN_ASSUME;
    if (is_heading(token))
        return refuse_heading(reader);
    if (!begins_statement && token->kind != TOKEN_OPEN_BRACE) {
        reader_refuse(reader, "';' or the end of the block");
        return false;
    }
    const Token *last = token - 1;
    return FAIL(reader->error, last->at,
                "a ';' is missing after '%.40s', before the next statement", last->text);
}

/* block := stmt (';' stmt)* [';'], with no ';' needed after an annotation */
static bool parse_block(Parser *parser, Block *block) {
    Reader *reader = parser->reader;
    bool ok = reader_descend(reader);
    while (ok) {
        ok = parse_statement(parser, block);
        const bool separated = ok && (reader_accept(reader, TOKEN_SEMICOLON) ||
                                      block->items[block->count - 1]->kind == STATEMENT_ANNOTATION);
        if (!ok || at_block_end(reader))
            break;
        ok = separated || refuse_separator(reader);
    }
    reader->depth--;
    return ok;
}

bool parse_body(Reader *reader, Program *program) {
    if (reader_at(reader, TOKEN_DOLLAR)) {
        program->global = parse_annotation(reader);
        if (!program->global)
            return false;
        reader_accept(reader, TOKEN_SEMICOLON);
    }
    if (!parse_block(&(Parser){reader, program, 0}, &program->body))
        return false;
    return reader_at(reader, TOKEN_END) ||
           FAIL(reader->error, reader->token->at, "this '%s' closes nothing; delete it",
                reader->token->text);
}
