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
    Text line = {.arena = out->arena};
    write_place(&line, optional_text(result, "file"), at);
    text_printf(&line, BAD "error:" PLAIN " %s", get_text(result, "error"));
    write_message(out, stderr, text_string(&line));
    if (json_object_get(result, "source") && at.column > 0)
        write_caret(out, get_text(result, "source"), at.column);
    const json_t *script = json_object_get(result, "script");
    if (script) {
        write_place(out, optional_text(script, "file"), get_position(script));
        text_add(out, "the script stops here\n");
    }
}

static void write_warning(Text *out, const json_t *result, unsigned line, const char *message) {
    Text text = {.arena = out->arena};
    if (line > 0)
        write_place(&text, optional_text(result, "program"), (Position){.line = line});
    text_printf(&text, DOUBTFUL "warning:" PLAIN " %s", message);
    write_message(out, stderr, text_string(&text));
}

/* One false annotation often spoils those after it, so all but the first few share a line. */
void view_warnings(Text *out, const json_t *result) {
    enum { MOST_ANNOTATIONS = 2 };
    json_t *rest = owned(out->arena, json_array());
    size_t annotations = 0;
    FOR_EACH_ITEM (warning, json_object_get(result, "warnings")) {
        if (has_text(warning, "kind", "annotation") && ++annotations > MOST_ANNOTATIONS)
            json_array_append(rest, warning);
        else
            write_warning(out, result, get_position(warning).line, get_text(warning, "message"));
    }
    const json_t *next = json_array_get(rest, 0);
    if (json_array_size(rest) == 1)
        write_warning(out, result, get_position(next).line, get_text(next, "message"));
    else if (next)
        write_wrapped(
            out, string_format(
                     out->arena,
                     DOUBTFUL "warning:" PLAIN
                              " %zu more annotations are not proved, at %s; 'invariant' lists them",
                     json_array_size(rest), show_lines(out->arena, rest)));
}
