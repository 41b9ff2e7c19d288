#include "engine/lang/layout.h"

#include "engine/lang/draw.h"
#include "engine/lang/procedure.h"

#include <assert.h>
#include <inttypes.h>
#include <string.h>

/* Few programs need more temporaries than this, and a smaller ring is read faster. */
enum { FEW_TEMPORARIES = 16 };

/* The slot that holds the name, or else the empty one that it belongs in. */
static size_t find_slot(const Names *names, const char *name) {
    size_t at = 0;
    for (const char *c = name; *c; c++)
        at = at * 131 + (unsigned char)*c;
    at = at * 97 % COUNT_OF(names->slots);
    while (names->slots[at] && strcmp(names->slots[at], name) != 0)
        at = (at + 1) % COUNT_OF(names->slots);
    return at;
}

/* False if it was there already. */
static bool add_name(Names *names, const char *name) {
    const char **slot = &names->slots[find_slot(names, name)];
    const bool is_new = *slot == NULL;
    *slot = name;
    return is_new;
}

/* Certificates hold facts as text, so a temporary has a name that the parser reads: the next of
 * _t1, _t2, ... that the program does not use. */
static const char *unused_name(Arena *arena, const Names *seen, size_t *number) {
    for (;;) {
        const char *name = string_format(arena, "_t%zu", ++*number);
        if (!seen->slots[find_slot(seen, name)])
            return name;
    }
}

/* In `ndet Int[0, 1] or Real` and in `input int n`. */
static bool is_type_word(const Token *token, bool in_domain) {
    return in_domain || (token[-1].kind == TOKEN_INPUT && token[1].kind == TOKEN_NAME);
}

/* A name that would be too long for the parser to read back is cut, and ends in a hash of it all.
 */
static const char *helper_name(Arena *arena, const char *prefix, const char *role,
                               const char *name) {
    const char *whole = name ? string_format(arena, "%s%s_%s", prefix, role, name)
                             : string_format(arena, "%s%s", prefix, role);
    if (strlen(whole) <= MAX_NAME_LENGTH)
        return whole;
    uint64_t hash = 0;
    for (const char *c = whole; *c; c++)
        hash = hash * 131 + (unsigned char)*c;
    return string_format(arena, "%.*s%016" PRIx64, MAX_NAME_LENGTH - 16, whole, hash);
}

/* A program with procedures is taken to need a slot for their results. */
static bool guess_helpers(SlotLayout *layout, Tokens tokens, Error *error) {
    const Token *procedure = NULL;
    size_t underscores = 0;
    for (size_t i = 0; i + 1 < tokens.count; i++) {
        underscores = FLINT_MAX(underscores, strspn(tokens.items[i].text, "_"));
        if (!procedure && token_begins_procedure(&tokens.items[i]))
            procedure = &tokens.items[i];
    }
    layout->prefix = memset(NEW(layout->arena, char, underscores + 2), '_', underscores + 1);
    if (!procedure)
        return true;
    layout->helpers[layout->helper_count++] =
        helper_name(layout->arena, layout->prefix, "result", NULL);
    return layout->named < MAX_VARIABLES ||
           FAIL(error, procedure->at,
                "with one for results, this is past the limit of %d variables; reuse one",
                MAX_VARIABLES);
}

bool layout_guess(Arena *arena, SlotLayout *layout, Tokens tokens, Error *error) {
    *layout = (SlotLayout){.arena = arena};
    size_t params = 0;
    bool in_domain = false;
    for (size_t i = 0; i + 1 < tokens.count; i++) {
        const Token *token = &tokens.items[i];
        if (token->kind == TOKEN_PARAM) {
            if (params++ == MAX_PARAMS)
                return FAIL(error, token->at, "this is past the limit of %d params", MAX_PARAMS);
            add_name(&layout->seen, token[1].text);
        }
        const bool call = token_begins_call(token);
        const bool draw = token->kind == TOKEN_NDET || (call && is_distribution_name(token->text));
        if (draw && layout->fresh < MAX_FRESH_DRAWS)
            layout->fresh++;
        const bool type = i > 0 && is_type_word(token, in_domain);
        in_domain = token->kind == TOKEN_NDET ||
                    (token->kind == TOKEN_OR && i > 1 &&
                     (token[-1].kind == TOKEN_CLOSE_BRACKET || token[-2].kind == TOKEN_NDET));
        if (token->kind != TOKEN_NAME || type || (call && !token[1].spaced) || draw ||
            is_reserved_name(token->text) || !add_name(&layout->seen, token->text))
            continue;
        if (layout->named == MAX_VARIABLES)
            return FAIL(error, token->at, "'%s' is past the limit of %d variables; reuse one",
                        token->text, MAX_VARIABLES);
        layout->names[layout->named++] = token->text;
    }
    return guess_helpers(layout, tokens, error);
}

bool layout_grow(SlotLayout *layout) {
    const size_t room = MAX_VARIABLES - layout->named - layout->helper_count;
    if (layout->temporaries == room)
        return false;
    layout->temporaries = layout->temporaries == 0 ? FLINT_MIN(room, FEW_TEMPORARIES) : room;
    return true;
}

/* Only a reading that succeeds adds denominators, and after it the user's slots stay as they are.
 */
bool layout_join_fractions(SlotLayout *layout, const Program *program, VarSet suspects) {
    VarSet dropped = NO_VARIABLES;
    for (size_t i = 0; i < program->fractions.count; i++) {
        const StoredRatio fraction = program->fractions.items[i];
        if (!varset_is_empty(suspects) && !varset_has(suspects, fraction.numerator))
            continue;
        layout->single = varset_with(layout->single, fraction.numerator);
        dropped = varset_with(dropped, fraction.denominator);
    }
    const size_t count = layout->helper_count;
    layout->helper_count = 0;
    for (size_t i = 0; i < count; i++)
        if (!varset_has(dropped, layout->named + i))
            layout->helpers[layout->helper_count++] = layout->helpers[i];
    return layout->helper_count < count;
}

/* Whether the program declares, assigns or reads this variable. */
static bool is_used(const Lowering *lowering, size_t variable) {
    return varset_has(lowering->written, variable) || varset_has(lowering->inputs, variable) ||
           lowering->first_reading[variable].line > 0;
}

size_t layout_room(const Reader *reader) {
    const Lowering *lowering = reader->lowering;
    size_t used = lowering->most_taken + lowering->helpers.count;
    for (size_t v = 0; v < lowering->named; v++)
        used += is_used(lowering, v);
    return used < MAX_VARIABLES ? MAX_VARIABLES - used : 0;
}

const char *layout_helper_name(const Reader *reader, const char *role, const char *name) {
    return helper_name(reader->arena, reader->lowering->prefix, role, name);
}

size_t layout_find_helper(Reader *reader, const char *role, const char *name) {
    return program_variable(reader->program,
                            helper_name(&reader->scratch, reader->lowering->prefix, role, name));
}

size_t layout_helper(Reader *reader, const char *role, const char *name) {
    Lowering *lowering = reader->lowering;
    const char *whole = helper_name(&reader->scratch, lowering->prefix, role, name);
    size_t i = 0;
    while (i < lowering->helpers.count && strcmp(lowering->helpers.items[i], whole) != 0)
        i++;
    if (i == lowering->helpers.count && layout_room(reader) == 0)
        lowering->lacks_helpers = true;
    else if (i == lowering->helpers.count)
        LIST_PUSH(reader->arena, &lowering->helpers, string_copy(reader->arena, whole));
    const size_t slot = program_variable(reader->program, whole);
    return slot < reader->program->variable_count ? slot : 0;
}

/* Returns whether the helpers have changed. */
static bool fit_helpers(SlotLayout *layout, const Lowering *lowering) {
    bool changed = layout->helper_count != lowering->helpers.count;
    for (size_t i = 0; i < lowering->helpers.count; i++) {
        changed = changed || strcmp(layout->helpers[i], lowering->helpers.items[i]) != 0;
        layout->helpers[i] = string_copy(layout->arena, lowering->helpers.items[i]);
    }
    layout->helper_count = lowering->helpers.count;
    return changed;
}

/* A path from a return has a fresh slot for each output besides those for its draws, and inference
 * passes each argument through one. */
static size_t fresh_slots(const Lowering *lowering) {
    static_assert(MAX_FRESH_DRAWS + MAX_CHANGED_GLOBALS + 1 <= MAX_FRESH, "outputs need slots");
    const size_t draws = FLINT_MIN(lowering->fresh_values, (size_t)MAX_FRESH_DRAWS);
    const size_t passed = FLINT_MIN(lowering->most_passed, (size_t)MAX_FRESH);
    return FLINT_MAX(draws + lowering->most_outputs, passed);
}

bool layout_fit(SlotLayout *layout, const Lowering *lowering) {
    const SlotLayout guess = *layout;
    layout->named = 0;
    for (size_t v = 0; v < guess.named; v++)
        if (is_used(lowering, v))
            layout->names[layout->named++] = guess.names[v];
    layout->temporaries =
        FLINT_MIN(lowering->most_taken, MAX_VARIABLES - layout->named - lowering->helpers.count);
    layout->fresh = fresh_slots(lowering);
    return fit_helpers(layout, lowering) || layout->named != guess.named ||
           layout->temporaries != guess.temporaries || layout->fresh != guess.fresh;
}

Program *layout_program(Arena *arena, const SlotLayout *layout) {
    Program *program = NEW(arena, Program, 1);
    const char **names = NEW(arena, const char *, MAX_SLOTS);
    size_t slots = 0;
    size_t number = 0;
    for (size_t i = 0; i < layout->named; i++)
        names[slots++] = string_copy(arena, layout->names[i]);
    for (size_t i = 0; i < layout->helper_count; i++)
        names[slots++] = string_copy(arena, layout->helpers[i]);
    for (size_t i = 0; i < layout->temporaries; i++) {
        program->temporaries = varset_with(program->temporaries, slots);
        names[slots++] = unused_name(arena, &layout->seen, &number);
    }
    program->named_count = layout->named;
    program->variable_count = slots;
    program->fresh_count = layout->fresh;
    for (size_t i = 0; i < layout->fresh; i++)
        names[slots++] = string_format(arena, "draw'%zu", i + 1);
    names[slots++] = "unknown'";
    program->names = names;
    program->ring = ring_new(arena, slots);
    return program;
}
