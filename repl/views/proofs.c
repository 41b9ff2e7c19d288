/* Why there is no proof, and what a certificate proves. */
#include "repl/views/layout.h"
#include "repl/views/views.h"

static const char *verdict_of(const json_t *suggestion) {
    if (!get_flag(suggestion, "tried"))
        return FAINT "not tried";
    return get_flag(suggestion, "works") ? GOOD "works" : BAD "fails";
}

static const char *what_is_lacking(const json_t *result) {
    if (!has_bound(result))
        return "no bound";
    return get_flag(result, "full") ? "a bound, but none from the martingales"
                                    : "a bound for the given inputs, but no formula";
}

void view_why(Text *out, const json_t *result) {
    Arena *arena = out->arena;
    if (!json_object_get(result, "reason")) {
        text_add(out,
                 has_bound(result) ? "Every order has a bound.\n" : "The search was cut short.\n");
        return;
    }
    write_wrapped(out, string_format(arena, "Order %zu has %s: %s.", get_count(result, "order"),
                                     what_is_lacking(result), get_text(result, "reason")));
    TextTable facts = {.arena = arena, .align = "lw"};
    if (optional_count(result, "line") > 0)
        table_row(&facts, string_format(arena, FAINT "line %zu", optional_count(result, "line")),
                  optional_text(result, "loop"));
    if (*optional_text(result, "condition"))
        table_row(&facts, FAINT "sought", optional_text(result, "condition"));
    if (*optional_text(result, "cause"))
        table_row(&facts, FAINT "cause", optional_text(result, "cause"));
    table_write(out, &facts, false);
    TextTable tries = {.arena = arena, .align = "llw"};
    FOR_EACH_ITEM (suggestion, json_object_get(result, "suggestions"))
        table_row(&tries, string_format(arena, BOLD "%s", get_text(suggestion, "command")),
                  verdict_of(suggestion), optional_text(suggestion, "note"));
    text_add(out, tries.cells.count > 0 ? "What to try:\n" : "");
    table_write(out, &tries, false);
}

/* Whoever wrote the certificate chose its program, so the reader must see which one that is. */
static void write_subject(Text *out, const json_t *result) {
    enum { MOST_LINES = 60 };
    text_add(out, "It is about this program:\n");
    const size_t lines = write_numbered(out, get_text(result, "program"), MOST_LINES);
    if (lines > MOST_LINES)
        text_printf(out, "      ... %zu lines in all; --json gives the whole text\n", lines);
    FOR_EACH_ITEM (param, json_object_get(result, "params"))
        text_printf(out, "with param %s = %s\n", get_text(param, "name"), get_text(param, "value"));
    FOR_EACH_ITEM (input, json_object_get(result, "inputs")) {
        const bool any = has_text(input, "where", "true");
        text_printf(out, "with input %s = %s; a formula holds for every %s %s%s%s\n",
                    get_text(input, "name"), get_text(input, "value"),
                    get_flag(input, "integer") ? "integer" : "real", get_text(input, "name"),
                    any ? "" : " where ", any ? "" : get_text(input, "where"));
    }
}

/* The mean is both a moment and the first of the central ones. */
static bool repeats_the_mean(const json_t *claims, size_t index) {
    return index > 0 && json_equal(json_array_get(claims, index), json_array_get(claims, 0));
}

void view_verify(Text *out, const json_t *result) {
    text_printf(out, "The certificate holds (%s, %s checked).\n", show_status(out->arena, result),
                show_plural(out->arena, get_count(result, "obligations"), "obligation"));
    write_subject(out, result);
    text_printf(out, "It shows, in %s:\n", get_text(result, "cost"));
    TextTable claims = {.arena = out->arena, .align = "w"};
    const json_t *all = json_object_get(result, "claims");
    FOR_EACH_ITEM (claim, all)
        if (!repeats_the_mean(all, claim_index))
            table_row(&claims, text_of(claim));
    table_write(out, &claims, false);
    view_assumptions(out, result);
}
