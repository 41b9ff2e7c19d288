/* The pages of `help`. */
#include "repl/views/layout.h"
#include "repl/views/views.h"

#include <string.h>

static void write_overview(Text *out, const json_t *commands) {
    const char *group = "";
    FOR_EACH_ITEM (command, commands) {
        if (!has_text(command, "group", group)) {
            group = get_text(command, "group");
            text_printf(out, BOLD "%s" PLAIN "\n", group);
        }
        text_printf(out, "  %-10s %s\n", get_text(command, "name"), get_text(command, "summary"));
    }
    text_add(out,
             "\n'help COMMAND' gives an example. Other topics: language, methods, examples.\n");
}

static void write_indented(Text *out, const char *style, const char *lines) {
    while (*lines) {
        const int length = (int)strcspn(lines, "\n");
        text_printf(out, "  %s%.*s" PLAIN "\n", style, length, lines);
        lines += length + (lines[length] != '\0');
    }
}

/* Terms that have a "group" stand under it as a heading, and all groups line up. */
static void write_terms(Text *out, const json_t *terms) {
    size_t width = 0;
    FOR_EACH_ITEM (term, terms)
        width = FLINT_MAX(width, console_width(get_text(term, "name")));
    const char *group = NULL;
    FOR_EACH_ITEM (term, terms) {
        if (!group || !has_text(term, "group", group)) {
            group = optional_text(term, "group");
            text_printf(out, *group ? "\n" BOLD "%s" PLAIN "\n" : "\n%s", group);
        }
        const char *name = get_text(term, "name");
        TextTable row = {.arena = out->arena, .align = "lw"};
        table_row(&row,
                  string_format(out->arena, "%s%*s", name, (int)(width - console_width(name)), ""),
                  get_text(term, "meaning"));
        table_write(out, &row, false);
    }
}

void view_help(Text *out, const json_t *result) {
    if (json_object_get(result, "commands"))
        write_overview(out, json_object_get(result, "commands"));
    if (*optional_text(result, "usage")) {
        write_indented(out, BOLD, optional_text(result, "usage"));
        text_add(out, "\n");
    }
    write_wrapped(out, optional_text(result, "text"));
    write_terms(out, json_object_get(result, "terms"));
    if (*optional_text(result, "example")) {
        text_add(out, "\nExample:\n");
        write_indented(out, "", optional_text(result, "example"));
    }
}
