#include "engine/lang/lower.h"

#include "engine/lang/extreme.h"
#include "engine/lang/fraction.h"
#include "engine/lang/law.h"

#include <assert.h>
#include <math.h>

/* The text of a hidden statement is cut to this length, since expressions nest. */
enum { LONGEST_TEXT = 200 };

static const char *shortened(Arena *arena, const char *text) {
    return string_format(arena, "%.*s", LONGEST_TEXT, text);
}

static bool may_compute(Reader *reader, Position at, const char *text) {
    return reader->code ||
           FAIL(reader->error, at,
                "'%.80s' takes a run to compute, so it cannot stand in a constant, a 'where', an "
                "annotation or a template; assign it to a variable in a statement",
                text);
}

Statement *lower_statement(Reader *reader, StatementKind kind, Position at, const char *text) {
    if (!may_compute(reader, at, text))
        return NULL;
    if (reader->lowering->statements++ == MAX_CORE_STATEMENTS) {
        error_set(reader->error, at,
                  "computing the expressions up to here is past the limit of %d simple statements",
                  MAX_CORE_STATEMENTS);
        return NULL;
    }
    Statement *statement = NEW(reader->arena, Statement, 1);
    *statement = (Statement){.kind = kind,
                             .at = at,
                             .text = shortened(reader->arena, text),
                             .hidden = true,
                             .free = true};
    LIST_PUSH(reader->arena, reader->code, statement);
    return statement;
}

static Statement *add_writer(Reader *reader, StatementKind kind, Position at, const char *text,
                             size_t variable) {
    Statement *statement = lower_statement(reader, kind, at, text);
    if (statement) {
        statement->variable = variable;
        reader->lowering->written = varset_with(reader->lowering->written, variable);
    }
    return statement;
}

bool lower_assign(Reader *reader, Position at, const char *text, size_t variable,
                  const Poly *value) {
    Statement *statement = add_writer(reader, STATEMENT_ASSIGN, at, text, variable);
    if (statement)
        statement->value = poly_copy(reader->arena, value);
    return statement != NULL;
}

bool lower_leave(Reader *reader, Position at, const Statement *group) {
    Statement *statement = lower_statement(reader, STATEMENT_LEAVE, at, "");
    if (statement)
        statement->group = group;
    return statement != NULL;
}

bool lower_require(Reader *reader, TokenSpan span, const Pred *pred, const char *rule) {
    if (pred == &PRED_TRUE)
        return true;
    Statement *statement =
        lower_statement(reader, STATEMENT_REQUIRE, span.start->at, span_text(reader, span));
    if (!statement)
        return false;
    statement->rule = rule;
    return lower_condition(reader, statement->at, &statement->condition, (Condition){.pred = pred});
}

/* Whether it is a positive multiple of a product of variables' denominators. */
static bool is_known_divisor(const Reader *reader, const Poly *divisor) {
    return poly_length(divisor) == 1 && fmpq_sgn(divisor->terms->content) > 0 &&
           varset_within(poly_variables(divisor), reader->program->denominators);
}

bool lower_divisor(Reader *reader, ParsedValue value) {
    if (is_known_divisor(reader, value.denominator))
        return true;
    if (!reader->code)
        return FAIL(reader->error, value.slash->at,
                    "a 'where' or an annotation cannot divide by a variable; multiply both sides "
                    "by it");
    return lower_require(reader, value.span,
                         pred_compare(&reader->scratch, PRED_GT, value.denominator),
                         "a divisor must be positive");
}

bool lower_temporary(Reader *reader, size_t *variable, Position at, const char *text) {
    if (!may_compute(reader, at, text))
        return false;
    Lowering *lowering = reader->lowering;
    const size_t room = varset_count(reader->program->temporaries);
    if (lowering->taken == room) {
        lowering->lacks_room = true;
        return FAIL(reader->error, at,
                    "with the values in between, this is past the limit of %d variables; split it "
                    "into several statements",
                    MAX_VARIABLES);
    }
    *variable = reader->program->variable_count - room + lowering->taken++;
    lowering->most_taken = FLINT_MAX(lowering->most_taken, lowering->taken);
    lowering->names[*variable] = temporary_name(reader->arena, shortened(&reader->scratch, text));
    return true;
}

static const Poly *copy_poly(Arena *arena, const Poly *poly, const void *unused) {
    (void)unused;
    return poly_copy(arena, poly);
}

bool lower_condition(Reader *reader, Position at, Condition *copy, Condition condition) {
    *copy = (Condition){.kind = condition.kind};
    if (condition.kind == CONDITION_PROB) {
        copy->numerator = poly_copy(reader->arena, condition.numerator);
        copy->denominator = poly_copy(reader->arena, condition.denominator);
    }
    if (condition.kind != CONDITION_TEST)
        return true;
    const Pred *pred = condition.pred;
    if (fmax(pred_case_count(pred, false), pred_case_count(pred, true)) > MAX_CASES)
        return FAIL(reader->error, at,
                    "this predicate, or its negation, is past the limit of %d cases; split it into "
                    "several tests",
                    MAX_CASES);
    copy->pred = pred_map(reader->arena, pred, copy_poly, NULL);
    return true;
}

static void add_prelude(Reader *reader, const Truth *truth) {
    for (size_t i = 0; i < truth->prelude.count; i++)
        LIST_PUSH(reader->arena, reader->code, truth->prelude.items[i]);
}

static Statement *add_test(Reader *reader, Position at, const char *text, Condition condition) {
    Statement *test = lower_statement(reader, STATEMENT_IF, at, text);
    return test && lower_condition(reader, at, &test->condition, condition) ? test : NULL;
}

static Statement *add_group(Reader *reader, const Truth *truth) {
    return lower_statement(reader, STATEMENT_GROUP, truth->span.start->at, "");
}

/* An `or` is decided by a part that holds, and an `and` by one that fails. Where that is not the
 * outcome that jumps, such a part skips the remaining tests instead, and the last part decides. */
static bool jump_by_parts(Reader *reader, const Truth *truth, bool outcome,
                          const Statement *group) {
    const bool decisive = truth->kind == TRUTH_OR;
    const Statement *decided = group;
    if (outcome != decisive) {
        Statement *tests = add_group(reader, truth);
        if (!tests)
            return false;
        reader->code = &tests->core;
        decided = tests;
    }
    const size_t last = truth->parts.count - 1;
    for (size_t i = 0; i < last; i++)
        if (!lower_jump(reader, truth->parts.items[i], decisive, decided))
            return false;
    return lower_jump(reader, truth->parts.items[last], outcome, group);
}

static bool jump_by_test(Reader *reader, const Truth *leaf, bool outcome, const Statement *group) {
    const Position at = leaf->span.start->at;
    Statement *test = add_test(reader, at, span_text(reader, leaf->span), leaf->condition);
    if (!test)
        return false;
    reader->code = outcome ? &test->body : &test->otherwise;
    return lower_leave(reader, at, group);
}

bool lower_jump(Reader *reader, const Truth *truth, bool outcome, const Statement *group) {
    Block *outer = reader->code;
    add_prelude(reader, truth);
    const bool ok = truth->kind == TRUTH_LEAF ? jump_by_test(reader, truth, outcome, group)
                                              : jump_by_parts(reader, truth, outcome, group);
    reader->code = outer;
    return ok;
}

/* whole: { tests: { leave tests unless the condition holds; yes; leave whole }; no } */
static bool branch_by_jumps(Reader *reader, Branches *branches, const Truth *truth) {
    Statement *whole = add_group(reader, truth);
    if (!whole)
        return false;
    reader->code = &whole->core;
    Statement *tests = add_group(reader, truth);
    Statement *no = tests ? add_group(reader, truth) : NULL;
    if (!no)
        return false;
    reader->code = &tests->core;
    Statement *yes = lower_jump(reader, truth, false, tests) ? add_group(reader, truth) : NULL;
    if (!yes)
        return false;
    *branches = (Branches){&yes->core, &no->core};
    return lower_leave(reader, whole->at, whole);
}

bool lower_branch(Reader *reader, Branches *branches, const Truth *truth) {
    if (truth->kind == TRUTH_LEAF) {
        add_prelude(reader, truth);
        Statement *test = add_test(reader, truth->span.start->at, span_text(reader, truth->span),
                                   truth->condition);
        if (test)
            *branches = (Branches){&test->body, &test->otherwise};
        return test != NULL;
    }
    Block *outer = reader->code;
    const bool ok = branch_by_jumps(reader, branches, truth);
    reader->code = outer;
    return ok;
}

void lower_pay(Block block) {
    assert(block.count > 0 && block.items[0]->hidden);
    Statement *first = (Statement *)block.items[0]; /* lower_statement made it, and not as const */
    if (first->kind == STATEMENT_GROUP)
        lower_pay(first->core);
    else
        first->free = false;
}

/* Fills both branches with an assignment to the variable. */
static bool assign_either(Reader *reader, Branches branches, Position at, const char *text,
                          size_t variable, const Poly *const values[2]) {
    Block *outer = reader->code;
    reader->code = branches.yes;
    bool ok = lower_assign(reader, at, text, variable, values[0]);
    reader->code = branches.no;
    ok = ok && lower_assign(reader, at, text, variable, values[1]);
    reader->code = outer;
    return ok;
}

static bool store_tree(Reader *reader, size_t variable, Position at, const char *text,
                       const Extreme *tree) {
    const Poly *sides[2];
    for (size_t i = 0; i < 2; i++) {
        sides[i] = lower_tree(reader, at, tree->sides[i]);
        if (!sides[i])
            return false;
    }
    const Poly *lead = tree->greatest ? poly_sub(&reader->scratch, sides[0], sides[1])
                                      : poly_sub(&reader->scratch, sides[1], sides[0]);
    const Condition first_wins = {.pred = pred_compare(&reader->scratch, PRED_GE, lead)};
    Statement *test = add_test(reader, at, text, first_wins);
    return test && assign_either(reader, (Branches){&test->body, &test->otherwise}, at, text,
                                 variable, sides);
}

const Poly *lower_tree(Reader *reader, Position at, const Extreme *tree) {
    if (tree->leaf)
        return tree->leaf;
    assert(reader->code);
    const char *text = extreme_text(&reader->scratch, tree, reader->lowering->names);
    size_t temporary = 0;
    if (!lower_temporary(reader, &temporary, at, text) ||
        !store_tree(reader, temporary, at, text, tree))
        return NULL;
    return poly_variable(&reader->scratch, reader->program->ring, temporary);
}

static bool store_draw(Reader *reader, size_t variable, Position at, const char *text,
                       Distribution law) {
    Statement *statement = add_writer(reader, STATEMENT_SAMPLE, at, text, variable);
    if (statement)
        statement->distribution = law;
    reader->lowering->fresh_values++;
    return statement != NULL;
}

/* 1 or 0, where it is a test that always comes out the same; otherwise NULL. */
static const Poly *certain_number(Reader *reader, const Truth *truth) {
    const Pred *pred = truth_pred(truth);
    if (pred != &PRED_TRUE && pred != &PRED_FALSE)
        return NULL;
    return poly_integer(&reader->scratch, reader->program->ring, pred == &PRED_TRUE);
}

/* A coin with a constant probability is a draw. Any other condition is tested. */
static bool store_truth(Reader *reader, size_t variable, Position at, const char *text,
                        const Truth *truth) {
    const Ring *ring = reader->program->ring;
    const Condition *condition = truth->kind == TRUTH_LEAF ? &truth->condition : NULL;
    const Poly *certain = certain_number(reader, truth);
    if (certain)
        return lower_assign(reader, at, text, variable, certain);
    if (condition && condition->kind == CONDITION_DEMON)
        return FAIL(reader->error, at,
                    "a demonic '*' is a condition; for a number write 'x := ndet Int[0, 1]'");
    if (condition && condition->kind == CONDITION_PROB) {
        assert(truth->prelude.count == 0);
        const fmpq *p =
            ratio_constant(reader->arena, (Ratio){condition->numerator, condition->denominator});
        if (p)
            return store_draw(reader, variable, at, text, law_of_coin(reader->arena, ring, p));
    }
    const Poly *numbers[] = {poly_integer(&reader->scratch, ring, 1),
                             poly_zero(&reader->scratch, ring)};
    Branches branches;
    return lower_branch(reader, &branches, truth) &&
           assign_either(reader, branches, at, text, variable, numbers);
}

static bool store_floor(Reader *reader, size_t variable, const char *text, ParsedValue value) {
    Statement *statement =
        add_writer(reader, STATEMENT_FLOOR, value.span.start->at, text, variable);
    if (statement)
        statement->ratio = value_ratio(reader, value);
    reader->lowering->fresh_values++;
    return statement != NULL;
}

/* No assignment divides, but the arguments of a draw may: q is the one value of Unif(q, q). */
static bool store_quotient(Reader *reader, size_t variable, const char *text, ParsedValue value) {
    const Ratio quotient = value_ratio(reader, value);
    Distribution law = {.kind = DIST_UNIFORM};
    LIST_PUSH(reader->arena, &law.arguments, quotient);
    LIST_PUSH(reader->arena, &law.arguments, quotient);
    return store_draw(reader, variable, value.span.start->at, text, law);
}

bool lower_store(Reader *reader, size_t variable, const char *text, ParsedValue value) {
    const Position at = value.span.start->at;
    switch (value.kind) {
    case VALUE_FLOOR:
        return store_floor(reader, variable, text, value);
    case VALUE_EXTREME:
        return store_tree(reader, variable, at, text, value.extreme);
    case VALUE_TRUTH:
        return store_truth(reader, variable, at, text, value.truth);
    case VALUE_DRAW:
        return store_draw(reader, variable, at, text, value.law);
    default:
        return value.denominator ? store_quotient(reader, variable, text, value)
                                 : lower_assign(reader, at, text, variable, value.numerator);
    }
}

/* Replaces the value by a temporary that holds it. */
static bool compute(Reader *reader, ParsedValue *value) {
    const char *text = value->name ? value->name : span_text(reader, value->span);
    size_t temporary = 0;
    if (!lower_temporary(reader, &temporary, value->span.start->at, text) ||
        !lower_store(reader, temporary, text, *value))
        return false;
    *value = value_of_poly(value->span,
                           poly_variable(&reader->scratch, reader->program->ring, temporary));
    return true;
}

bool lower_ratio(Reader *reader, ParsedValue *value) {
    if (value->kind == VALUE_RATIO)
        return true;
    const Poly *number = value->kind == VALUE_TRUTH ? certain_number(reader, value->truth) : NULL;
    if (!number)
        return compute(reader, value);
    *value = value_of_poly(value->span, number);
    return true;
}

bool lower_operand(Reader *reader, ParsedValue *value) {
    return value->kind == VALUE_EXTREME || lower_ratio(reader, value);
}

bool lower_poly(Reader *reader, ParsedValue *value) {
    if (!lower_ratio(reader, value))
        return false;
    if (!value->denominator)
        return true;
    if (!reader->code)
        return fraction_refuse(reader, value->slash);
    return FAIL(reader->error, value->slash->at,
                "this cannot divide by a variable, since it need not come out whole; round the "
                "quotient with 'floor' or 'ceil', or use 'div'");
}

bool lower_quotient(Reader *reader, ParsedValue *value) {
    if (!lower_ratio(reader, value))
        return false;
    return !value->denominator || compute(reader, value);
}
