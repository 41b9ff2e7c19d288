#include "engine/lang/layout.h"

#include "engine/lang/draw.h"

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

bool layout_guess(Layout *layout, Tokens tokens, Error *error) {
    *layout = (Layout){0};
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
    return true;
}

bool layout_grow(Layout *layout) {
    const size_t room = MAX_VARIABLES - layout->named;
    if (layout->temporaries == room)
        return false;
    layout->temporaries = layout->temporaries == 0 ? FLINT_MIN(room, FEW_TEMPORARIES) : room;
    return true;
}

bool layout_fit(Layout *layout, const Program *program, const Lowering *lowering) {
    const Layout guess = *layout;
    const VarSet set = varset_union(lowering->written, program_inputs(program));
    layout->named = 0;
    for (size_t v = 0; v < guess.named; v++)
        if (varset_has(set, v) || lowering->first_reading[v].line > 0)
            layout->names[layout->named++] = guess.names[v];
    layout->temporaries = lowering->most_taken;
    layout->fresh = FLINT_MIN(lowering->fresh_values, (size_t)MAX_FRESH_DRAWS);
    return layout->named != guess.named || layout->temporaries != guess.temporaries ||
           layout->fresh != guess.fresh;
}

Program *layout_program(Arena *arena, const Layout *layout) {
    Program *program = NEW(arena, Program, 1);
    const char **names = NEW(arena, const char *, MAX_SLOTS);
    size_t slots = 0;
    size_t number = 0;
    for (size_t i = 0; i < layout->named; i++)
        names[slots++] = string_copy(arena, layout->names[i]);
    for (size_t i = 0; i < layout->temporaries; i++) {
        program->temporaries = varset_with(program->temporaries, slots);
        names[slots++] = unused_name(arena, &layout->seen, &number);
    }
    program->variable_count = slots;
    program->fresh_count = layout->fresh;
    for (size_t i = 0; i < layout->fresh; i++)
        names[slots++] = string_format(arena, "draw'%zu", i + 1);
    names[slots++] = "unknown'";
    program->names = names;
    program->ring = ring_new(arena, slots);
    return program;
}
