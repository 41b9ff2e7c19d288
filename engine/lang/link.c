#include "engine/lang/link.h"

#include "engine/lang/callgraph.h"
#include "engine/lang/inline.h"
#include "engine/lang/layout.h"

/* The search through the statements of one scope. */
typedef struct {
    Arena *arena;
    Scope *scope;
    Block left; /* the groups that a reachable LEAVE goes on after */
} Survey;

static bool survey_block(Survey *survey, Block block, bool reached);

static bool can_be(const Condition *condition, bool outcome) {
    return condition->kind != CONDITION_TEST ||
           condition->pred != (outcome ? &PRED_FALSE : &PRED_TRUE);
}

static bool survey_group(Survey *survey, const Statement *group, bool reached) {
    const size_t first = survey->left.count;
    reached = survey_block(survey, group->core, survey_block(survey, group->setup, reached));
    size_t kept = first;
    for (size_t i = first; i < survey->left.count; i++) {
        if (survey->left.items[i] == group)
            reached = true;
        else
            survey->left.items[kept++] = survey->left.items[i];
    }
    survey->left.count = kept;
    return reached;
}

/* Counts the statement and notes what it assigns. Returns whether control can go on after it. */
static bool survey_statement(Survey *survey, const Statement *statement, bool reached) {
    const StatementKind kind = statement->kind;
    const Condition *condition = &statement->condition;
    survey->scope->size++;
    if ((kind >= STATEMENT_ASSIGN && kind <= STATEMENT_FLOOR) || statement->has_result)
        survey->scope->assigned = varset_with(survey->scope->assigned, statement->variable);
    switch (kind) {
    case STATEMENT_IF:
    case STATEMENT_WHILE: {
        const bool yes = survey_block(survey, statement->body, reached && can_be(condition, true));
        const bool no =
            survey_block(survey, statement->otherwise, reached && can_be(condition, false));
        return no || (yes && kind == STATEMENT_IF);
    }
    case STATEMENT_REFUTE:
        return reached && can_be(condition, false);
    case STATEMENT_GROUP:
        return survey_group(survey, statement, reached);
    case STATEMENT_LEAVE:
        if (reached && statement->group)
            LIST_PUSH(survey->arena, &survey->left, statement->group);
        return false;
    default:
        return reached;
    }
}

static bool survey_block(Survey *survey, Block block, bool reached) {
    for (size_t i = 0; i < block.count; i++)
        reached = survey_statement(survey, block.items[i], reached);
    return reached;
}

/* Completes a scope, and returns whether control can reach the end of its statements. */
static bool survey_scope(Scope *scope, Block block, VarSet passed) {
    Arena scratch = {0};
    const bool ends = survey_block(&(Survey){.arena = &scratch, .scope = scope}, block, true);
    scope->variables = varset_union(scope->variables, varset_union(scope->assigned, passed));
    arena_clear(&scratch);
    return ends;
}

static bool check_results(Program *program, const Scope *scope, Error *error) {
    for (size_t i = 0; i < scope->calls.count; i++) {
        const Statement *call = scope->calls.items[i];
        Procedure *callee = &program->procedures.items[call->callee];
        callee->result_used |= call->has_result;
        if (call->has_result && callee->bare_return.line > 0)
            return FAIL(error, call->at,
                        "the result of '%s' is used here, but its 'return' at line %u has no "
                        "value; give it one",
                        callee->name, callee->bare_return.line);
        if (call->has_result && callee->falls_through)
            return FAIL(error, call->at,
                        "the result of '%s' is used here, but it can reach its 'od' at line %u "
                        "without one; end it with 'return' and a value",
                        callee->name, callee->block.items[2]->at.line);
    }
    return true;
}

/* A variable that one scope reads and only another assigns was probably meant to be shared. */
static void warn_of_strangers(Arena *arena, Program *program, const Scope *scope, VarSet known,
                              const char *place, VarSet written) {
    known = varset_union(known, varset_union(scope->assigned, program->globals));
    for (size_t i = 0; i < scope->readings.count; i++) {
        const Reading reading = scope->readings.items[i];
        if (varset_has(known, reading.variable) || !varset_has(written, reading.variable))
            continue;
        Error warning;
        error_set(&warning, reading.at,
                  "'%s' is never set in %s, so it is always 0 there; to share it, declare "
                  "'global %s;'",
                  program->names[reading.variable], place, program->names[reading.variable]);
        LIST_PUSH(arena, &program->warnings, warning);
    }
}

/* A procedure that no run calls has no locations, so its statements are not listed either. */
static void drop_uncalled(Arena *arena, Program *program) {
    Block *all = &program->statements;
    size_t next = 0;
    size_t kept = 0;
    for (size_t p = 0; p < program->procedures.count; p++) {
        const Procedure *procedure = &program->procedures.items[p];
        for (; next < all->count &&
               !position_before(procedure->block.items[2]->at, all->items[next]->at);
             next++)
            if (procedure->called)
                all->items[kept++] = all->items[next];
        if (procedure->called)
            continue;
        Error warning;
        error_set(&warning, procedure->block.items[0]->at,
                  "no run calls the procedure '%s', so it is left out", procedure->name);
        LIST_PUSH(arena, &program->warnings, warning);
    }
    while (next < all->count)
        all->items[kept++] = all->items[next++];
    all->count = kept;
}

/* Decides which slots all calls share. Where the slot of an input does not keep its value, the run
 * begins by copying that. */
static void share_inputs(Reader *reader, Program *program) {
    Arena *arena = reader->arena;
    VarSet changing = program->main.assigned;
    for (size_t p = 0; p < program->procedures.count; p++)
        changing = varset_union(changing, program->procedures.items[p].passed);
    program->shared = program->globals;
    Block body = {0};
    FOR_EACH_VARIABLE (v, reader->lowering->seen_inputs) {
        size_t slot = v;
        if (varset_has(changing, v)) {
            slot = layout_helper(reader, "input", program->names[v]);
            inline_assignment(arena, &body, program_declaration(program, program->names[v])->at,
                              program->names[v], slot, poly_variable(arena, program->ring, v));
        }
        program->shared = varset_with(program->shared, slot);
    }
    for (size_t i = 0; i < program->body.count; i++)
        LIST_PUSH(arena, &body, program->body.items[i]);
    program->body = body;
}

/* Sets what a procedure that stays a routine gives back and keeps. Its memories only serve facts,
 * so they are left out where no slot is free. */
static bool describe_routine(Reader *reader, Program *program, Procedure *procedure) {
    Arena *arena = reader->arena;
    Lowering *lowering = reader->lowering;
    if (varset_count(procedure->changes) > MAX_CHANGED_GLOBALS)
        return FAIL(reader->error, procedure->block.items[0]->at,
                    "'%s' is not inlined, and with its callees it is past the limit of %d globals "
                    "that it may assign",
                    procedure->name, MAX_CHANGED_GLOBALS);
    procedure->outputs = procedure->changes;
    if (procedure->result_used && program->result < program->variable_count)
        procedure->outputs = varset_with(procedure->outputs, program->result);
    const VarSet given = varset_union(procedure->passed, program->shared);
    const VarSet changed =
        varset_common(given, varset_union(procedure->changes, procedure->scope.assigned));
    procedure->kept = varset_minus(given, changed);
    FOR_EACH_VARIABLE (v, varset_is_empty(procedure->outputs) ? NO_VARIABLES : changed) {
        if (layout_room(reader) == 0)
            break;
        const size_t memory = layout_helper(reader, "old", program->names[v]);
        LIST_PUSH(arena, &procedure->memories,
                  (Binding){memory, poly_variable(arena, program->ring, v)});
        procedure->kept = varset_with(procedure->kept, memory);
    }
    lowering->most_outputs = FLINT_MAX(lowering->most_outputs, varset_count(procedure->outputs));
    lowering->most_passed =
        FLINT_MAX(lowering->most_passed, procedure->parameters.count + procedure->memories.count);
    return true;
}

static bool survey_program(Reader *reader, Program *program) {
    survey_scope(&program->main, program->body, NO_VARIABLES);
    for (size_t p = 0; p < program->procedures.count; p++) {
        Procedure *procedure = &program->procedures.items[p];
        procedure->falls_through =
            survey_scope(&procedure->scope, procedure->block.items[1]->core, procedure->passed);
    }
    const VarSet written = reader->lowering->written;
    for (size_t p = 0; p < program->procedures.count; p++) {
        const Procedure *procedure = &program->procedures.items[p];
        if (!check_results(program, &procedure->scope, reader->error))
            return false;
        warn_of_strangers(reader->arena, program, &procedure->scope, procedure->passed,
                          string_format(&reader->scratch, "'%s'", procedure->name), written);
    }
    warn_of_strangers(reader->arena, program, &program->main, reader->lowering->inputs,
                      "the main block", written);
    return check_results(program, &program->main, reader->error);
}

bool link_program(Reader *reader, Program *program) {
    program->result = layout_find_helper(reader, "result", NULL);
    if (program->procedures.count == 0)
        return true;
    if (!survey_program(reader, program))
        return false;
    share_inputs(reader, program);
    if (reader->lowering->lacks_helpers)
        return FAIL(reader->error, program->procedures.items[0].block.items[0]->at,
                    "with copies of the inputs that procedures read, this is past the limit of %d "
                    "variables; reuse some",
                    MAX_VARIABLES);

    /* From here on a scope's variables are those that each of its calls has for itself. */
    const VarSet common = varset_with(program->shared, program->result);
    program->main.variables = varset_minus(program->main.variables, common);
    for (size_t p = 0; p < program->procedures.count; p++) {
        Scope *scope = &program->procedures.items[p].scope;
        scope->variables = varset_minus(scope->variables, common);
    }
    callgraph_analyse(reader->arena, program, layout_room(reader));
    drop_uncalled(reader->arena, program);
    inline_calls(reader, program);
    for (size_t i = 0; i < program->call_order.count; i++) {
        Procedure *procedure = &program->procedures.items[program->call_order.items[i]];
        if (!procedure->inlined && !describe_routine(reader, program, procedure))
            return false;
    }
    return true;
}
