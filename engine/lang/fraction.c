#include "engine/lang/fraction.h"

#include "engine/lang/inline.h"
#include "engine/lang/layout.h"
#include "engine/lang/lower.h"

#include <string.h>

/* The slot of the variable's denominator, or variable_count. */
static size_t slot_below(Reader *reader, size_t variable) {
    const Program *program = reader->program;
    return reader->lowering && variable < program->named_count
               ? layout_find_helper(reader, "den", program->names[variable])
               : program->variable_count;
}

const Poly *fraction_denominator(Reader *reader, size_t variable) {
    const size_t below = slot_below(reader, variable);
    if (below == reader->program->variable_count)
        return NULL;
    reader->lowering->denominators = varset_with(reader->lowering->denominators, below);
    return poly_variable(&reader->scratch, reader->program->ring, below);
}

/* Inputs, globals, parameters and counters are set or read as single numbers elsewhere. */
static bool can_split(const Reader *reader, size_t variable) {
    const Program *program = reader->program;
    VarSet single = varset_union(reader->lowering->inputs, program->globals);
    for (size_t p = 0; p < program->procedures.count; p++)
        single = varset_union(single, program->procedures.items[p].passed);
    if (varset_has(single, variable) || 2 * program->named_count + 1 >= MAX_VARIABLES)
        return false;
    for (const Token *token = reader->first; token->kind != TOKEN_END; token++)
        if (token_is_word(token, "for") && token[1].kind == TOKEN_NAME &&
            strcmp(token[1].text, program->names[variable]) == 0)
            return false;
    return true;
}

/* Fractions are not reduced, so one that feeds on itself, as in `p := p + p/n`, would square its
 * denominator in each round. A fraction is therefore made only of those that come before it. */
static bool may_feed_on_itself(Reader *reader, size_t variable, Value value) {
    const VarSet reads =
        varset_union(poly_variables(value.numerator), poly_variables(value.denominator));
    FOR_EACH_VARIABLE (v, reads)
        if (v == variable || (v > variable && fraction_denominator(reader, v)))
            return true;
    return false;
}

bool fraction_reset(Reader *reader, Position at, size_t variable) {
    const Program *program = reader->program;
    const size_t below = slot_below(reader, variable);
    return below == program->variable_count ||
           lower_assign(reader, at, program->names[below], below,
                        poly_integer(&reader->scratch, program->ring, 1));
}

bool fraction_store(Reader *reader, size_t variable, const char *text, Value value) {
    const Program *program = reader->program;
    const Position at = value.span.start->at;
    const size_t below = slot_below(reader, variable);
    const bool split = below < program->variable_count;
    const bool quotient = value.kind == VALUE_RATIO && value.denominator &&
                          !may_feed_on_itself(reader, variable, value);
    if (split || (quotient && can_split(reader, variable)))
        layout_helper(reader, "den", program->names[variable]);
    if (!split || !quotient)
        return lower_store(reader, variable, text, value) && fraction_reset(reader, at, variable);
    return lower_divisor(reader, value) &&
           lower_assign(reader, at, text, variable, value.numerator) &&
           lower_assign(reader, at, program->names[below], below, value.denominator);
}

static void start_scope(Reader *reader, const Scope *scope, Block *block) {
    const Program *program = reader->program;
    Block started = {0};
    for (size_t i = 0; i < scope->readings.count; i++) {
        const Reading reading = scope->readings.items[i];
        const size_t below = slot_below(reader, reading.variable);
        if (below < program->variable_count)
            inline_assignment(reader->arena, &started, reading.at, program->names[below], below,
                              poly_integer(reader->arena, program->ring, 1));
    }
    if (started.count == 0)
        return;
    for (size_t i = 0; i < block->count; i++)
        LIST_PUSH(reader->arena, &started, block->items[i]);
    *block = started;
}

void fractions_start(Reader *reader, Program *program) {
    start_scope(reader, &program->main, &program->body);
    for (size_t p = 0; p < program->procedures.count; p++) {
        const Procedure *procedure = &program->procedures.items[p];
        Statement *body = (Statement *)procedure->block.items[1]; /* it was not made as const */
        start_scope(reader, &procedure->scope, &body->core);
    }
}

void fractions_rename(Reader *reader, Program *program) {
    const char **names = arena_copy(reader->arena, program->names, MAX_SLOTS, sizeof *names);
    for (size_t v = 0; v < program->named_count; v++)
        if (slot_below(reader, v) < program->variable_count)
            names[v] = layout_helper_name(reader, "num", names[v]);
    program->names = names;
}
