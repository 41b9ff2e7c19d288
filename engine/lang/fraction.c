#include "engine/lang/fraction.h"

#include "engine/lang/inline.h"
#include "engine/lang/layout.h"
#include "engine/lang/lower.h"

#include <string.h>

/* Inputs, globals, parameters and counters are set or read as single numbers elsewhere. */
static VarSet single_variables(const Reader *reader) {
    const Program *program = reader->program;
    VarSet single = varset_union(reader->lowering->inputs, program->globals);
    for (size_t p = 0; p < program->procedures.count; p++)
        single = varset_union(single, program->procedures.items[p].passed);
    for (const Token *token = reader->first; token->kind != TOKEN_END; token++) {
        if (!token_is_word(token, "for") || token[1].kind != TOKEN_NAME)
            continue;
        const size_t counter = program_variable(program, token[1].text);
        if (counter < program->named_count)
            single = varset_with(single, counter);
    }
    return single;
}

void fractions_open(Reader *reader, Program *program) {
    reader->lowering->single = varset_union(reader->lowering->single, single_variables(reader));
    for (size_t v = 0; v < program->named_count; v++) {
        const size_t below = layout_find_helper(reader, "den", program->names[v]);
        if (below == program->variable_count)
            continue;
        LIST_PUSH(reader->arena, &program->fractions, (StoredRatio){program->names[v], v, below});
        program->denominators = varset_with(program->denominators, below);
    }
}

size_t fraction_variable(const Program *program, const char *name) {
    for (size_t i = 0; i < program->fractions.count; i++)
        if (strcmp(program->fractions.items[i].name, name) == 0)
            return program->fractions.items[i].numerator;
    return program_variable(program, name);
}

void fraction_read(Reader *reader, ParsedValue *value, const Token *name, size_t variable) {
    const StoredRatio *fraction = program_fraction(reader->program, variable);
    if (!fraction || strcmp(fraction->name, name->text) != 0)
        return;
    value->denominator =
        poly_variable(&reader->scratch, reader->program->ring, fraction->denominator);
    value->slash = name;
    if (reader->lowering)
        reader->lowering->fractions = varset_with(reader->lowering->fractions, variable);
}

bool fraction_refuse(Reader *reader, const Token *slash) {
    const Program *program = reader->program;
    const StoredRatio *fraction =
        program_fraction(program, fraction_variable(program, slash->text));
    if (!fraction)
        return FAIL(reader->error, slash->at,
                    "a constant or a template cannot divide by a variable");
    return FAIL(reader->error, slash->at,
                "'%s' holds a quotient, which cannot stand in a constant or a template; its parts "
                "are %s and %s",
                fraction->name, program->names[fraction->numerator],
                program->names[fraction->denominator]);
}

/* Fractions are not reduced, so one that feeds on itself, as in `p := p + p/n`, would square its
 * denominator in each round. A fraction is therefore made only of those that come before it. */
static bool may_feed_on_itself(const Program *program, size_t variable, ParsedValue value) {
    const VarSet reads =
        varset_union(poly_variables(value.numerator), poly_variables(value.denominator));
    for (size_t i = 0; i < program->fractions.count; i++) {
        const StoredRatio other = program->fractions.items[i];
        if (other.numerator >= variable &&
            (varset_has(reads, other.numerator) || varset_has(reads, other.denominator)))
            return true;
    }
    return varset_has(reads, variable);
}

static bool set_denominator(Reader *reader, Position at, const StoredRatio *fraction,
                            const Poly *value) {
    return lower_assign(reader, at, reader->program->names[fraction->denominator],
                        fraction->denominator, value);
}

bool fraction_reset(Reader *reader, Position at, size_t variable) {
    const Program *program = reader->program;
    const StoredRatio *fraction = program_fraction(program, variable);
    return !fraction ||
           set_denominator(reader, at, fraction, poly_integer(&reader->scratch, program->ring, 1));
}

static bool can_split(const Reader *reader, size_t variable) {
    return !varset_has(reader->lowering->single, variable) &&
           2 * reader->program->named_count + 1 < MAX_VARIABLES && layout_room(reader) > 0;
}

bool fraction_store(Reader *reader, size_t variable, const char *text, ParsedValue value) {
    const Program *program = reader->program;
    const Position at = value.span.start->at;
    const StoredRatio *fraction = program_fraction(program, variable);
    const bool quotient = value.kind == VALUE_RATIO && value.denominator &&
                          !may_feed_on_itself(program, variable, value);
    if (fraction || (quotient && can_split(reader, variable)))
        layout_helper(reader, "den", program->names[variable]);
    if (fraction && reader->lowering->lacks_helpers)
        return FAIL(reader->error, at, "this is past the limit of %d variables", MAX_VARIABLES);
    if (!fraction || !quotient)
        return lower_store(reader, variable, text, value) && fraction_reset(reader, at, variable);
    return lower_divisor(reader, value) &&
           lower_assign(reader, at, text, variable, value.numerator) &&
           set_denominator(reader, at, fraction, value.denominator);
}

void fractions_close(Reader *reader, Program *program) {
    Arena *arena = reader->arena;
    const char **names = arena_copy(arena, program->names, MAX_SLOTS, sizeof *names);
    Block body = {0};
    for (size_t i = 0; i < program->fractions.count; i++) {
        const StoredRatio fraction = program->fractions.items[i];
        names[fraction.numerator] = layout_helper_name(reader, "num", fraction.name);
        inline_assignment(arena, &body, program->body.items[0]->at, names[fraction.denominator],
                          fraction.denominator, poly_integer(arena, program->ring, 1));
    }
    for (size_t i = 0; i < program->body.count; i++)
        LIST_PUSH(arena, &body, program->body.items[i]);
    program->body = body;
    program->names = names;
}
