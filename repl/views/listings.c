/* The program, with something beside each statement. */
#include "repl/views/layout.h"
#include "repl/views/views.h"

#include <string.h>

void view_list(Text *out, const json_t *result) {
    write_numbered(out, get_text(result, "text"), SIZE_MAX);
    const char *name;
    json_t *value;
    json_object_foreach (json_object_get(result, "params"), name, value)
        text_printf(out, "with param %s %s\n", name, text_of(value));
    FOR_EACH_ITEM (added, json_object_get(result, "invariants"))
        text_printf(out, "with invariant %s %s\n",
                    get_count(added, "line") ? show_count(out->arena, added, "line") : "all",
                    get_text(added, "claim"));
    FOR_EACH_ITEM (added, json_object_get(result, "templates"))
        text_printf(out, "with template %zu %s%s\n", get_count(added, "line"),
                    json_object_get(added, "basis") ? get_text(added, "basis") : "degree ",
                    show_count(out->arena, added, "degree"));
}

/* LINE, or LINE:COLUMN for a statement that is not the first on its line. */
static const char *place_of(Arena *arena, const json_t *location) {
    const Position at = get_position(location);
    if (at.line == 0)
        return "";
    return get_flag(location, "shares_line") ? string_format(arena, "%u:%u", at.line, at.column)
                                             : string_format(arena, "%u", at.line);
}

static const char *statement_of(Arena *arena, const json_t *location) {
    enum { DEEPEST = 10 };
    const size_t depth = optional_count(location, "depth");
    const int indent = 2 * (int)(depth < DEEPEST ? depth : DEEPEST);
    if (has_key(location, "part"))
        return string_format(arena, "%*s... %s", indent, "", get_text(location, "part"));
    return string_format(arena, "%*s%s", indent, "", get_text(location, "statement"));
}

/* The facts of one status share a row. */
static void add_facts(TextTable *table, const json_t *location) {
    static const char *const statuses[] = {"false", "unproved", "proved", "inferred"};
    Arena *arena = table->arena;
    const size_t start = table->cells.count;
    for (size_t i = 0; i < COUNT_OF(statuses); i++) {
        Text facts = {.arena = arena};
        const json_t *last = NULL;
        FOR_EACH_ITEM (fact, json_object_get(location, "facts")) {
            if (!has_text(fact, "status", statuses[i]))
                continue;
            text_printf(&facts, "%s%s", last ? "; " : "", get_text(fact, "fact"));
            if (*optional_text(fact, "witness"))
                text_printf(&facts, " (reached: %s)", optional_text(fact, "witness"));
            last = fact;
        }
        const bool first = table->cells.count == start;
        if (last)
            table_row(table, first ? place_of(arena, location) : "",
                      first ? statement_of(arena, location) : "", show_status(arena, last),
                      text_string(&facts));
    }
    if (table->cells.count == start && optional_count(location, "line") > 0)
        table_row(table, place_of(arena, location), statement_of(arena, location), "", "");
}

void view_invariants(Text *out, const json_t *result) {
    if (!json_object_get(result, "locations"))
        return;
    TextTable table = {.arena = out->arena, .align = "rlli"};
    table_row(&table, "line", "statement", "status", "fact before it");
    FOR_EACH_ITEM (location, json_object_get(result, "locations"))
        add_facts(&table, location);
    table_write(out, &table, true);
}

void view_templates(Text *out, const json_t *result) {
    enum { MOST = 12 };
    Arena *arena = out->arena;
    const json_t *locations = json_object_get(result, "locations");
    if (!locations)
        return;
    if (json_array_size(locations) == 0) {
        text_add(out,
                 "No template is needed here: eta follows from the statements that come next.\n");
        return;
    }
    TextTable table = {.arena = arena, .align = "rlrlw"};
    table_row(&table, "line", "statement", "degree", "", "basis");
    FOR_EACH_ITEM (location, locations) {
        const json_t *terms = json_object_get(location, "basis");
        const size_t shown = json_array_size(locations) == 1 ? json_array_size(terms) : MOST;
        Text basis = {.arena = arena};
        FOR_EACH_ITEM (term, terms)
            if (term_index < shown)
                text_printf(&basis, "%s%s", term_index > 0 ? ", " : "", text_of(term));
        if (json_array_size(terms) > shown)
            text_printf(&basis, ", ... (%zu in all)", json_array_size(terms));
        table_row(&table, place_of(arena, location), statement_of(arena, location),
                  show_count(arena, location, "degree"),
                  get_flag(location, "chosen") ? "chosen" : "", text_string(&basis));
    }
    text_printf(out, "Templates at order %zu:\n", get_count(result, "order"));
    table_write(out, &table, true);
}

static void add_part(TextTable *table, const json_t *condition, const char *part) {
    if (*optional_text(condition, part))
        table_row(table, string_format(table->arena, FAINT "%s", part),
                  optional_text(condition, part));
}

/* Whether two conditions are cases of one. */
static bool are_alike(const json_t *one, const json_t *other) {
    const char *name = get_text(one, "name");
    const char *where = strstr(name, " where ");
    return where && strncmp(name, optional_text(other, "name"), (size_t)(where - name) + 2) == 0;
}

/* The slack is left out, since the identity begins with it. */
static void write_conditions(Text *out, const json_t *conditions) {
    enum { MOST_CASES = 4 };
    size_t cases = 0;
    FOR_EACH_ITEM (condition, conditions) {
        const char *name = get_text(condition, "name");
        if (json_equal(condition, json_array_get(conditions, condition_index + 1)))
            continue; /* as for two demonic branches with one eta */
        TextTable table = {.arena = out->arena, .align = "lw"};
        if (!has_text(condition, "given", "true") && !strstr(name, get_text(condition, "given")))
            add_part(&table, condition, "given");
        add_part(&table, condition, "inequality");
        add_part(&table, condition, "identity");
        if (++cases <= MOST_CASES) {
            write_wrapped(out, string_format(out->arena, "\n" BOLD "%s" PLAIN, name));
            table_write(out, &table, false);
        }
        if (are_alike(condition, json_array_get(conditions, condition_index + 1)))
            continue;
        if (cases > MOST_CASES)
            text_printf(out, "\nThat is %d of %zu cases; --json gives them all.\n", MOST_CASES,
                        cases);
        cases = 0;
    }
}

/* An argument opens with its claim and its method, as in "E[T] <= 5, by table." */
static bool opens_argument(const char *sentence) {
    const char *by = strstr(sentence, ", by ");
    return by && strcmp(by + strspn(by, ", abcdefghijklmnopqrstuvwxyz0123456789"), ".") == 0 &&
           strlen(by) <= strlen(", by moment polynomial.");
}

static void write_arguments(Text *out, const json_t *sentences) {
    FOR_EACH_ITEM (sentence, sentences) {
        const char *text = text_of(sentence);
        const bool opens = opens_argument(text);
        text_add(out, opens || sentence_index == 0 ? "\n" : "");
        write_wrapped(out, opens ? string_format(out->arena, BOLD "%s" PLAIN, text) : text);
    }
}

void view_explain(Text *out, const json_t *result) {
    Arena *arena = out->arena;
    const size_t order = get_count(result, "order");
    if (has_bound(result)) {
        TextTable table = {.arena = arena, .align = "rlw"};
        table_row(&table, "line", "statement", "eta");
        FOR_EACH_ITEM (location, json_object_get(result, "locations"))
            table_row(&table, place_of(arena, location), statement_of(arena, location),
                      get_text(location, "eta"));
        write_wrapped(
            out,
            string_format(
                arena, "%s <= " BOLD "%s" PLAIN " (%s, in %s). From each statement on, %s <= eta:",
                moment_name(arena, order), show_upper(arena, result, "upper"),
                show_status(arena, result), get_text(result, "cost"), moment_name(arena, order)));
        table_write(out, &table, true);
        if (get_flag(result, "summaries"))
            write_wrapped(out,
                          "In a procedure that is not inlined, eta counts up to its return, and "
                          "then the eta at its 'od': the part of the callers' further cost "
                          "that its outputs cause. After a call, eta is the rest of that.");
    } else {
        const bool others = has_key(result, "others");
        text_printf(out, "Order %zu has no %s to explain. Try '%s'.\n", order,
                    others ? "polynomial martingale" : "bound", others ? "why full" : "why");
    }
    if (*optional_text(result, "rule"))
        write_wrapped(out, string_format(arena, "\n" BOLD "The rule:" PLAIN " %s.%s",
                                         optional_text(result, "rule"),
                                         order > 1 ? " Each eta_J is the eta of order J." : ""));
    write_conditions(out, json_object_get(result, "conditions"));
    write_arguments(out, json_object_get(result, "others"));
    write_arguments(out, json_object_get(result, "tails"));
    view_assumptions(out, result);
}
