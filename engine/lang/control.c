/* A statement of a kind that the core language has is kept as it is. Any other is a GROUP, whose
 * `core` does the same with hidden statements. Under `cost steps`, one of those pays for it. */
#include "engine/lang/control.h"

#include "engine/lang/assignment.h"
#include "engine/lang/expression.h"
#include "engine/lang/lower.h"
#include "engine/lang/procedure.h"

/* A loop whose body is being read. */
struct Loop {
    const Statement *whole; /* the GROUP that `break` leaves */
    Statement *round;       /* the GROUP round the body that `continue` leaves, once there is one */
    bool broken;            /* it has a `break` */
};

/* Whether the condition is a single test, `prob` or `*` that needs nothing computed first. */
static bool is_simple(const Reader *reader, const Truth *truth) {
    return reader->code->count == 0 && truth->kind == TRUTH_LEAF;
}

/* The word and the condition that open a statement. */
static const Truth *parse_heading(Reader *reader, Statement *statement) {
    const Token *opener = reader->token++;
    statement->sequel = token_is_word(opener, "elif") || token_is_word(opener, "until");
    const Truth *truth = parse_truth(reader);
    statement->text = reader_text_since(reader, opener);
    return truth;
}

static bool keep_condition(Reader *reader, Statement *statement, StatementKind kind,
                           const Truth *truth) {
    statement->kind = kind;
    return lower_condition(reader, truth->span.start->at, &statement->condition, truth->condition);
}

/* cond 'then' block ['elif' branches | 'else' block], from the 'if' or the 'elif' */
static bool parse_branches(Parser *parser, Statement *statement) {
    Reader *reader = parser->reader;
    const Truth *truth = parse_heading(reader, statement);
    if (!truth)
        return false;
    Branches branches = {&statement->body, &statement->otherwise};
    const bool simple = is_simple(reader, truth);
    if (simple ? !keep_condition(reader, statement, STATEMENT_IF, truth)
               : !lower_branch(reader, &branches, truth))
        return false;
    if (!simple)
        lower_pay(statement->core);
    if (!reader_expect(reader, TOKEN_THEN, "'then'") ||
        !parse_block(parser, &statement->body, "elif"))
        return false;
    bool ok = true;
    if (token_is_word(reader->token, "elif")) {
        Statement *next =
            reader_descend(reader) ? open_statement(parser, &statement->otherwise) : NULL;
        ok = next && parse_branches(parser, next);
        reader->depth--;
    } else if (reader_accept(reader, TOKEN_ELSE)) {
        ok = parse_block(parser, &statement->otherwise, NULL);
    }
    *branches.yes = statement->body;
    *branches.no = statement->otherwise;
    return ok;
}

/* 'if' branches 'fi' */
bool parse_if(Parser *parser, Statement *statement) {
    const Token *opener = parser->reader->token;
    return parse_branches(parser, statement) &&
           expect_closer(parser->reader, opener, TOKEN_FI, "fi");
}

/* Reads a loop's body into the statement, and appends it to what the hidden `head` repeats. */
static bool parse_loop_body(Parser *parser, Loop *loop, Statement *statement, Statement *head,
                            const char *closer) {
    Arena *arena = parser->reader->arena;
    Loop *outer = parser->loop;
    *loop = (Loop){.whole = statement};
    parser->loop = loop;
    const bool ok = parse_block(parser, &statement->body, closer);
    parser->loop = outer;
    if (loop->round) {
        loop->round->core = statement->body;
        LIST_PUSH(arena, &head->body, loop->round);
        return ok;
    }
    for (size_t i = 0; i < statement->body.count; i++)
        LIST_PUSH(arena, &head->body, statement->body.items[i]);
    return ok;
}

/* Makes a hidden `while true` the core of a loop. What the core held begins its body. */
static Statement *add_head(Reader *reader, Statement *statement) {
    const Block before = statement->core;
    statement->core = (Block){0};
    reader->code = &statement->core;
    Statement *head = lower_statement(reader, STATEMENT_WHILE, statement->at, statement->text);
    if (head) {
        head->condition.pred = &PRED_TRUE;
        head->body = before;
        reader->code = &head->body;
    }
    return head;
}

/* The head takes the first test where nothing has to run before it and its failure ends the loop.
 * The other tests open the body. */
static bool add_loop_tests(Reader *reader, const Statement *loop, Statement *head,
                           const Truth *truth) {
    const bool all = truth->kind == TRUTH_AND;
    const Truth *const *parts = all ? truth->parts.items : &truth;
    const size_t count = all ? truth->parts.count : 1;
    for (size_t i = 0; i < count; i++) {
        const bool leads = i == 0 && is_simple(reader, parts[0]);
        if (leads ? !keep_condition(reader, head, STATEMENT_WHILE, parts[0])
                  : !lower_jump(reader, parts[i], false, loop))
            return false;
    }
    return true;
}

/* 'while' cond 'do' block 'od' */
bool parse_while(Parser *parser, Statement *statement) {
    Reader *reader = parser->reader;
    const Token *opener = reader->token;
    const Truth *truth = parse_heading(reader, statement);
    Statement *head = truth ? add_head(reader, statement) : NULL;
    if (!head || !add_loop_tests(reader, statement, head, truth))
        return false;
    head->free = false;
    const bool simple = head->body.count == 0;
    Loop loop;
    if (!reader_expect(reader, TOKEN_DO, "'do'") ||
        !parse_loop_body(parser, &loop, statement, head, NULL))
        return false;
    if (simple && !loop.broken && !loop.round) {
        statement->kind = STATEMENT_WHILE;
        statement->condition = head->condition;
        statement->core = (Block){0};
    }
    return expect_closer(reader, opener, TOKEN_OD, "od");
}

/* What a `for` counts through. The polynomials belong to the reader's arena. */
typedef struct {
    size_t counter;
    const Poly *first;
    const Poly *last;
    slong step; /* 1 or -1 */
} Range;

static const Poly *parse_end(Reader *reader) {
    ParsedValue value;
    if (!parse_value(reader, &value) || !lower_poly(reader, &value))
        return NULL;
    return poly_copy(reader->arena, value.numerator);
}

/* NAME ':=' expr ('to' | 'downto') expr */
static bool parse_range(Reader *reader, Range *range) {
    if (!parse_target(reader, &range->counter) ||
        !reader_expect(reader, TOKEN_BECOMES, "':=', as in 'for i := 1 to n do ... od'"))
        return false;
    range->first = parse_end(reader);
    if (!range->first)
        return false;
    range->step = token_is_word(reader->token, "downto") ? -1 : 1;
    if (!reader_accept_word(reader, range->step < 0 ? "downto" : "to")) {
        reader_refuse(reader, "'to' or 'downto'");
        return false;
    }
    range->last = parse_end(reader);
    return range->last != NULL;
}

/* The last value is read once. Where the loop may change it, it is kept in a temporary above all
 * those that the range and the body take. */
static bool keep_last(Reader *reader, const Statement *statement, Range *range) {
    const Program *program = reader->program;
    Lowering *lowering = reader->lowering;
    const VarSet changing = varset_with(lowering->written, range->counter);
    if (!varset_meets(poly_variables(range->last), varset_union(changing, program->temporaries)))
        return true;
    const char *text = string_format(&reader->scratch, "last(%s)", program->names[range->counter]);
    size_t temporary = 0;
    lowering->taken = lowering->most_taken;
    if (!lower_temporary(reader, &temporary, statement->at, text) ||
        !lower_assign(reader, statement->at, text, temporary, range->last))
        return false;
    range->last = poly_variable(reader->arena, program->ring, temporary);
    return true;
}

/* Adds the steps of `counter := first; while counter <= last do ...; counter := counter + 1 od`. */
static bool add_counting(Reader *reader, Statement *statement, Statement *head, Range range) {
    Arena *arena = reader->arena;
    const Poly *counter = poly_variable(arena, reader->program->ring, range.counter);
    const char *name = reader->program->names[range.counter];
    reader->code = &statement->setup;
    if (!keep_last(reader, statement, &range) ||
        !lower_assign(reader, statement->at, string_format(&reader->scratch, "first(%s)", name),
                      range.counter, range.first))
        return false;
    lower_pay(statement->setup);
    const Poly *left = range.step > 0 ? poly_sub(arena, range.last, counter)
                                      : poly_sub(arena, counter, range.last);
    head->condition.pred = pred_compare(arena, PRED_GE, left);
    head->free = false;
    Block next = {0};
    reader->code = &next;
    const bool ok =
        lower_assign(reader, statement->at,
                     string_format(&reader->scratch, "%s%s", name, range.step > 0 ? "++" : "--"),
                     range.counter, poly_plus_integer(arena, counter, range.step));
    reader->code = NULL;
    if (ok) {
        lower_pay(next);
        LIST_PUSH(arena, &head->body, next.items[0]);
    }
    return ok;
}

/* 'for' range 'do' block 'od' */
bool parse_for(Parser *parser, Statement *statement) {
    Reader *reader = parser->reader;
    Lowering *lowering = reader->lowering;
    const Token *opener = reader->token++;
    Range range;
    reader->code = &statement->setup;
    if (!parse_range(reader, &range))
        return false;
    statement->text = reader_text_since(reader, opener);

    /* For keep_last, these two speak only of this loop until it ends. */
    const VarSet written_before = lowering->written;
    const size_t taken_before = lowering->most_taken;
    lowering->written = NO_VARIABLES;
    lowering->most_taken = lowering->taken;

    Statement *head = add_head(reader, statement);
    Loop loop;
    const bool ok = head && reader_expect(reader, TOKEN_DO, "'do'") &&
                    parse_loop_body(parser, &loop, statement, head, NULL) &&
                    add_counting(reader, statement, head, range);
    lowering->written = varset_union(lowering->written, written_before);
    lowering->most_taken = FLINT_MAX(lowering->most_taken, taken_before);
    return ok && expect_closer(reader, opener, TOKEN_OD, "od");
}

/* 'repeat' block 'until' cond. The test is a statement of its own, and the head is free. */
bool parse_repeat(Parser *parser, Statement *statement) {
    Reader *reader = parser->reader;
    const Token *opener = reader->token++;
    statement->text = reader_text_since(reader, opener);
    Statement *head = add_head(reader, statement);
    Loop loop;
    if (!head || !parse_loop_body(parser, &loop, statement, head, "until"))
        return false;
    if (!token_is_word(reader->token, "until"))
        return refuse_closer(reader, opener, "until");
    Statement *test = open_statement(parser, &head->body);
    const Truth *truth = test ? parse_heading(reader, test) : NULL;
    if (!truth || !lower_jump(reader, truth, true, statement))
        return false;
    lower_pay(test->core);
    LIST_PUSH(reader->arena, &statement->otherwise, test);
    return true;
}

static bool add_step(Reader *reader, const Statement *statement) {
    Statement *step = lower_statement(reader, STATEMENT_SKIP, statement->at, statement->text);
    if (step)
        step->free = false;
    return step != NULL;
}

/* Pays for a statement that may end the run: before its calls if it has added any to the first so
 * many, since a call may never return; and otherwise at its end. */
static bool pay_last(Reader *reader, const Statement *statement, size_t earlier_calls) {
    if (reader->lowering->scope->calls.count == earlier_calls)
        return add_step(reader, statement);
    lower_pay(statement->core);
    return true;
}

/* 'refute' cond. Without a call, it costs a step only where the run goes on. */
bool parse_refute(Parser *parser, Statement *statement) {
    Reader *reader = parser->reader;
    const size_t calls = reader->lowering->scope->calls.count;
    const Truth *truth = parse_heading(reader, statement);
    if (!truth)
        return false;
    if (is_simple(reader, truth) && truth_pred(truth))
        return keep_condition(reader, statement, STATEMENT_REFUTE, truth);
    return lower_jump(reader, truth, true, NULL) && pay_last(reader, statement, calls);
}

bool parse_loop_jump(Parser *parser, Statement *statement) {
    Reader *reader = parser->reader;
    const Token *word = reader->token++;
    Loop *loop = parser->loop;
    if (!loop)
        return FAIL(reader->error, word->at,
                    "'%s' stands outside any loop; 'return' ends the run early", word->text);
    statement->text = reader_text_since(reader, word);
    const bool breaks = token_is_word(word, "break");
    loop->broken |= breaks;
    if (!breaks && !loop->round) {
        loop->round = NEW(reader->arena, Statement, 1);
        *loop->round =
            (Statement){.kind = STATEMENT_GROUP, .at = word->at, .text = "", .hidden = true};
    }
    return add_step(reader, statement) &&
           lower_leave(reader, word->at, breaks ? loop->whole : loop->round);
}

/* 'return' [expr]. Outside a procedure the value is computed, for its draws, its calls and its
 * requirements, and is not used. */
bool parse_return(Parser *parser, Statement *statement) {
    Reader *reader = parser->reader;
    const Token *word = reader->token++;
    if (reader->lowering->procedure)
        return parse_result(parser, statement, word);
    const size_t calls = reader->lowering->scope->calls.count;
    if (!at_statement_end(parser)) {
        ParsedValue value;
        if (!parse_value(reader, &value) || !lower_operand(reader, &value) ||
            (value.denominator && !lower_divisor(reader, value)))
            return false;
    }
    statement->text = reader_text_since(reader, word);
    return pay_last(reader, statement, calls) && lower_leave(reader, word->at, NULL);
}
