/* The commands about single statements: their invariants, templates and supermartingales. */
#include "engine/base/limits.h"
#include "engine/lang/closed_reader.h"
#include "repl/commands/ask.h"
#include "repl/commands/goal.h"
#include "repl/commands/table.h"

#include <stdlib.h>
#include <string.h>

static bool same_position(Position a, Position b) {
    return a.line == b.line && a.column == b.column;
}

/* Where a statement stands in a listing. */
typedef struct {
    Position at;
    size_t depth;     /* of nesting */
    bool shares_line; /* with an earlier statement */
} Placing;

typedef LIST(Placing) Placings;

static void survey(Arena *arena, Placings *placings, Block block, size_t depth,
                   unsigned *last_line) {
    for (size_t i = 0; i < block.count; i++) {
        const Statement *statement = block.items[i];
        if (statement->hidden) { /* the body of a procedure, or the copy of an input */
            survey(arena, placings, statement->core, depth + 1, last_line);
            continue;
        }
        const size_t own = depth - statement->sequel; /* an `elif` lines up with its `if` */
        const bool is_claim = statement->kind == STATEMENT_ANNOTATION;
        LIST_PUSH(arena, placings,
                  (Placing){statement->at, own, !is_claim && statement->at.line == *last_line});
        if (is_claim)
            continue;
        *last_line = statement->at.line;
        survey(arena, placings, statement->body, own + 1, last_line);
        survey(arena, placings, statement->otherwise, own + 1, last_line);
    }
}

static void survey_program(Arena *arena, Placings *placings, const Program *program) {
    unsigned last_line = 0;
    for (size_t p = 0; p < program->procedures.count; p++)
        survey(arena, placings, program->procedures.items[p].block, 0, &last_line);
    survey(arena, placings, program->body, 0, &last_line);
}

static int by_position(const void *a, const void *b) {
    const Position p = ((const Placing *)a)->at;
    const Position q = ((const Placing *)b)->at;
    if (p.line != q.line)
        return p.line < q.line ? -1 : 1;
    return (p.column > q.column) - (p.column < q.column);
}

/* Adopts an answer with "locations", and keeps those of one statement, or all for NULL. Each that
 * is at a statement gets its "depth" and "shares_line". */
static bool adopt_listing(Call *call, json_t *answer, const Program *program,
                          const Statement *only) {
    if (!call_adopt(call, answer))
        return false;
    Placings placings = {.items = NEW(call->arena, Placing, 0)};
    survey_program(call->arena, &placings, program);
    qsort(placings.items, placings.count, sizeof(Placing), by_position);
    json_t *kept = json_array();
    FOR_EACH_ITEM (location, json_object_get(answer, "locations")) {
        const Placing sought = {.at = get_position(location)};
        const Placing *placing =
            bsearch(&sought, placings.items, placings.count, sizeof(Placing), by_position);
        if (placing) {
            put_count(location, "depth", placing->depth);
            put_flag(location, "shares_line", placing->shares_line);
        }
        if (!only || same_position(sought.at, only->at))
            json_array_append(kept, location);
    }
    json_object_set_new(call->result, "locations", kept);
    return true;
}

/* Takes `clear` if it is the last word, so that a variable may have that name. */
static bool accept_clear(Call *call) {
    return call->next + 1 == call->words.count && call_accept(call, "clear");
}

/* Each removes those at a position, or all for NULL, and tells whether there were any. */
static bool remove_invariants(Problem *problem, const Position *at) {
    const size_t count = problem->invariants.count;
    problem->invariants.count = 0;
    for (size_t i = 0; at && i < count; i++)
        if (!same_position(problem->invariants.items[i].at, *at))
            problem->invariants.items[problem->invariants.count++] = problem->invariants.items[i];
    return problem->invariants.count < count;
}

static bool remove_templates(Problem *problem, const Position *at) {
    const size_t count = problem->templates.count;
    problem->templates.count = 0;
    for (size_t i = 0; at && i < count; i++)
        if (!same_position(problem->templates.items[i].at, *at))
            problem->templates.items[problem->templates.count++] = problem->templates.items[i];
    return problem->templates.count < count;
}

static bool report_removal(Call *call, bool removed) {
    if (!removed)
        put_warning(call->result, "setting", 0,
                    string_format(call->arena,
                                  "no added %s was there to clear; 'edit' changes the text",
                                  call->command->name));
    return true;
}

static bool add_invariant(Call *call, const Program *program, Position at) {
    Problem *problem = &call->entry->problem;
    const char *claim = call_rest(call, "the predicate");
    if (!claim)
        return false;
    call->source.text = claim;
    if (!program_parse_pred(call->arena, program, claim, call->error))
        return false;
    call->source.text = NULL;
    put_position(call->result, at);
    put_text(call->result, "claim", claim);
    for (size_t i = 0; i < problem->invariants.count; i++)
        if (same_position(problem->invariants.items[i].at, at) &&
            strcmp(problem->invariants.items[i].pred, claim) == 0)
            return true;
    if (problem->invariants.count == MAX_ADDED)
        return REFUSE(call, "this is past the limit of %d added invariants", MAX_ADDED);
    LIST_PUSH(call->arena, &problem->invariants, (AddedInvariant){at, claim});
    return true;
}

static bool run_invariant(Call *call) {
    Problem *problem = &call->entry->problem;
    const Program *program = call_program(call);
    if (!program)
        return false;
    if (accept_clear(call))
        return report_removal(call, remove_invariants(problem, NULL));
    const Statement *statement = NULL;
    if (!call_accept(call, "all")) {
        if (call_peek(call) && !(statement = call_statement(call, program)))
            return false;
        if (!call_peek(call))
            return adopt_listing(call, ask(call, question_about(call, QUESTION_INVARIANTS)),
                                 program, statement);
    }
    const Position at = statement ? statement->at : NOWHERE;
    if (accept_clear(call))
        return report_removal(call, remove_invariants(problem, &at));
    return add_invariant(call, program, at);
}

const Command INVARIANT = {
    .name = "invariant",
    .summary = "show the facts at each line, or claim one",
    .usage = "invariant [LINE]\ninvariant LINE|all PREDICATE\ninvariant [LINE|all] clear",
    .details =
        "A claim speaks of every visit to its statement, like an annotation in the text. It is "
        "used only if it is proved, unless you 'set invariants trust'. A false one is shown with a "
        "state that breaks it. LINE:COLUMN picks among the statements of one line.",
    .example = "invariant 6 x >= 1\ninvariant",
    .completions = "all clear | clear VARIABLE PARAM",
    .needs_program = true,
    .run = run_invariant,
    .view = view_invariants,
};

static bool set_template(Call *call, const Program *program, Position at) {
    Problem *problem = &call->entry->problem;
    AddedTemplate added = {.at = at};
    if (call_accept(call, "degree")) {
        if (!call_count(call, &added.degree, "the degree", 0, MAX_DEGREE) || !call_end(call))
            return false;
    } else {
        ClosedForms basis = {0};
        call->source.text = added.basis = call_rest(call, "the basis");
        if (!program_parse_closed(call->arena, &basis, program, added.basis, call->error))
            return false;
        call->source.text = NULL;
    }
    remove_templates(problem, &at);
    if (problem->templates.count == MAX_ADDED)
        return REFUSE(call, "this is past the limit of %d chosen templates", MAX_ADDED);
    LIST_PUSH(call->arena, &problem->templates, added);
    put_position(call->result, at);
    return problem_check(call->arena, &call->entry->problem, call->error);
}

static bool run_template(Call *call) {
    Problem *problem = &call->entry->problem;
    const Program *program = call_program(call);
    if (!program)
        return false;
    if (accept_clear(call))
        return report_removal(call, remove_templates(problem, NULL));
    const Statement *statement = NULL;
    if (call_peek(call) && !(statement = call_statement(call, program)))
        return false;
    if (!statement || !call_peek(call))
        return adopt_listing(call, ask(call, question_about(call, QUESTION_TEMPLATES)), program,
                             statement);
    if (accept_clear(call))
        return report_removal(call, remove_templates(problem, &statement->at));
    return set_template(call, program, statement->at);
}

const Command TEMPLATE = {
    .name = "template",
    .summary = "show the basis at each line, or choose one",
    .usage = "template [LINE]\ntemplate LINE EXPRESSION, ...\ntemplate LINE degree D\ntemplate "
             "[LINE] clear",
    .details = "The supermartingale at a statement is sought among the combinations of its basis, "
               "which always has the constant 1. A chosen basis or degree holds at every order, in "
               "place of the one from 'degree'. An expression may use max, min, abs and the "
               "harmonic number H, as in max(0, x) or n*H(n - i).",
    .example = "template 6 x, (x - 1)^2\ntemplate",
    .completions = "clear | degree clear VARIABLE",
    .needs_program = true,
    .run = run_template,
    .view = view_templates,
};

/* A deadline is explained by the tail there. */
static bool read_tail(Question *question, Call *call) {
    Goal goal = {0};
    if (!goal_read_optional(&goal, call))
        return false;
    if (goal.kind == GOAL_CVAR)
        return REFUSE(call, "'explain' takes a tail or a deadline, and 'cvar' rests on those");
    question->given = goal.given;
    if (goal.kind == GOAL_TAIL)
        return true;
    const json_t *answer = goal_ask(call, goal, &call->entry->problem);
    if (!answer)
        return false;
    if (!has_bound(answer))
        return REFUSE(call, "no deadline was found, so there is none to explain; try 'why'");
    question->given = goal_value(call->arena, goal, answer);
    return true;
}

static bool read_topic(Question *question, Call *call, const Program *program) {
    if (call_accept(call, "order"))
        return call_count(call, &question->explain.order, "the order", 1, MAX_ORDER);
    if (goal_is_next(call))
        return read_tail(question, call);
    call_accept(call, "line");
    const Statement *statement = call_statement(call, program);
    question->explain.at = statement ? statement->at : NOWHERE;
    return statement;
}

static bool run_explain(Call *call) {
    const Program *program = call_program(call);
    if (!program)
        return false;
    Question question = question_about(call, QUESTION_EXPLAIN);
    while (call_peek(call))
        if (!read_topic(&question, call, program))
            return false;
    const bool only_tail =
        question.given && question.explain.order == 0 && question.explain.at.line == 0;
    question.explain.order = FLINT_MAX(question.explain.order, 1);
    if (question.explain.order > question.problem.order)
        question.problem.order = question.explain.order;
    if (!adopt_listing(call, ask(call, question), program, NULL))
        return false;
    if (only_tail && !call->shell->json && has_bound(call->result))
        json_object_del(call->result, "others"); /* they are about the mean */
    return true;
}

const Command EXPLAIN = {
    .name = "explain",
    .summary = "show the supermartingale and its proof",
    .usage = "explain [LINE] [order K] [tail D | deadline P | quantile Q]",
    .details = "Lists the program with eta, the supermartingale of order K (default 1), beside "
               "each statement. With a LINE, it adds that statement's inequalities, each with the "
               "identity that proves it. With a tail or a deadline, it adds the argument behind "
               "that bound.",
    .example = "explain 7 order 2\nexplain deadline 1e-6",
    .completions = "order tail deadline quantile",
    .needs_program = true,
    .run = run_explain,
    .view = view_explain,
};
