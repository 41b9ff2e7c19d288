#include "engine/lang/inline.h"

#include "engine/algebra/notation.h"
#include "engine/lang/layout.h"

void inline_assignment(Arena *arena, Block *block, Position at, const char *text, size_t variable,
                       const Poly *value) {
    Statement *statement = NEW(arena, Statement, 1);
    *statement = (Statement){.kind = STATEMENT_ASSIGN,
                             .at = at,
                             .text = text,
                             .hidden = true,
                             .free = true,
                             .variable = variable,
                             .value = value};
    LIST_PUSH(arena, block, statement);
}

static void add_assignment(const Reader *reader, Statement *call, size_t variable,
                           const Poly *value) {
    const char *const *names = reader->program->names;
    const char *text = string_format(reader->arena, "%s := %s", names[variable],
                                     poly_text(reader->arena, value, names));
    inline_assignment(reader->arena, &call->core, call->at, text, variable, value);
}

/* The parameters that get the caller's variable of the same name, and are never assigned. */
static VarSet passed_in_place(Arena *arena, const Procedure *callee, const Statement *call) {
    VarSet same = NO_VARIABLES;
    for (size_t i = 0; i < callee->parameters.count; i++) {
        const Poly *argument = call->arguments.items[i];
        if (poly_equal(argument, poly_variable(arena, argument->ring, callee->parameters.items[i])))
            same = varset_with(same, callee->parameters.items[i]);
    }
    return varset_minus(same, callee->scope.assigned);
}

/* Saves the variables in slots above those that the callee saves its own in. The result puts each
 * one's slot in its place. */
static Bindings save(Reader *reader, Statement *call, const Procedure *callee, VarSet variables) {
    Arena *arena = reader->arena;
    const Ring *ring = reader->program->ring;
    Bindings saved = {0};
    FOR_EACH_VARIABLE (v, variables) {
        const size_t slot =
            layout_helper(reader, "saved",
                          string_format(&reader->scratch, "%zu", callee->saves + saved.count + 1));
        add_assignment(reader, call, slot, poly_variable(arena, ring, v));
        LIST_PUSH(arena, &saved, (Binding){v, poly_variable(arena, ring, slot)});
    }
    return saved;
}

static void inline_call(Reader *reader, const Scope *caller, Statement *call) {
    Arena *arena = reader->arena;
    const Program *program = reader->program;
    const Procedure *callee = &program->procedures.items[call->callee];
    const VarSet in_place = passed_in_place(&reader->scratch, callee, call);
    VarSet clashing = varset_minus(varset_common(caller->variables, callee->touches), in_place);
    if (call->has_result)
        clashing = varset_without(clashing, call->variable);
    const Bindings saved = save(reader, call, callee, clashing);
    for (size_t i = 0; i < callee->parameters.count; i++)
        if (!varset_has(in_place, callee->parameters.items[i]))
            add_assignment(reader, call, callee->parameters.items[i],
                           bindings_pull_back(arena, saved, call->arguments.items[i]));
    const VarSet own = varset_minus(callee->scope.variables, callee->passed);
    FOR_EACH_VARIABLE (v, varset_minus(own, program->temporaries))
        add_assignment(reader, call, v,
                       poly_integer(arena, program->ring, varset_has(program->denominators, v)));
    for (size_t i = 0; i < callee->block.count; i++)
        LIST_PUSH(arena, &call->core, callee->block.items[i]);
    for (size_t i = 0; i < saved.count; i++)
        add_assignment(reader, call, saved.items[i].variable, saved.items[i].value);
    if (call->has_result && program->result < program->variable_count)
        inline_assignment(arena, &call->core, call->at, call->text, call->variable,
                          poly_variable(arena, program->ring, program->result));
}

static void inline_within(Reader *reader, const Scope *scope) {
    for (size_t i = 0; i < scope->calls.count; i++) {
        if (reader->program->procedures.items[scope->calls.items[i]->callee].inlined)
            inline_call(reader, scope, scope->calls.items[i]);
        arena_clear(&reader->scratch);
    }
}

void inline_calls(Reader *reader, Program *program) {
    inline_within(reader, &program->main);
    for (size_t i = 0; i < program->call_order.count; i++)
        inline_within(reader, &program->procedures.items[program->call_order.items[i]].scope);
}
