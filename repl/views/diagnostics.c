/* Errors and warnings. */
#include "engine/lang/source.h"
#include "repl/views/layout.h"
#include "repl/views/views.h"

enum { CONTEXT = 70 }; /* characters on each side of the caret */

static void write_place(Text *out, const char *file, Position at) {
    if (!*file)
        return;
    text_printf(out, BOLD "%s:", file);
    if (at.line > 0)
        text_printf(out, "%u:", at.line);
    if (at.line > 0 && at.column > 0)
        text_printf(out, "%u:", at.column);
    text_add(out, PLAIN " ");
}

static void write_caret(Text *out, const char *line, size_t column) {
    const size_t first = column > CONTEXT ? column - CONTEXT : 1;
    text_add(out, first > 1 ? "  ..." : "  ");
    for (size_t at = 1; *line && at < column + CONTEXT; at++) {
        const char *start = line;
        const bool tab = source_next(&line) == '\t';
        if (at >= first)
            text_add_bytes(out, tab ? " " : start, (size_t)(line - start));
    }
    text_printf(out, "%s\n  %*s" BAD "^" PLAIN "\n", *line ? "..." : "",
                (int)(column - first) + (first > 1 ? 3 : 0), "");
}

void view_error(Text *out, const json_t *result) {
    const Position at = get_position(result);
    write_place(out, get_text(result, "file"), at);
    text_printf(out, BAD "error:" PLAIN " %s\n", get_text(result, "error"));
    if (json_object_get(result, "source") && at.column > 0)
        write_caret(out, get_text(result, "source"), at.column);
    const json_t *script = json_object_get(result, "script");
    if (script) {
        write_place(out, get_text(script, "file"), get_position(script));
        text_add(out, "the script stops here\n");
    }
}

void view_warnings(Text *out, const json_t *result) {
    FOR_EACH_ITEM (warning, json_object_get(result, "warnings")) {
        const Position at = {.line = get_position(warning).line};
        if (at.line > 0)
            write_place(out, get_text(result, "program"), at);
        text_printf(out, DOUBTFUL "warning:" PLAIN " %s\n", get_text(warning, "message"));
    }
}
