#include "repl/views/layout.h"

#include <string.h>

enum { DIGITS = 6, WIDEST_PARAGRAPH = 100, WIDEST_COLUMN = 60 };

void table_row(Table *table, ...) {
    va_list cells;
    va_start(cells, table);
    for (const char *column = table->align; *column; column++)
        LIST_PUSH(table->arena, &table->cells, va_arg(cells, const char *));
    va_end(cells);
}

/* 0 for a column to leave out. One very long cell does not widen the others. */
static size_t column_width(const Table *table, size_t column, bool headed) {
    const size_t columns = strlen(table->align);
    size_t width = 0;
    bool filled = false;
    for (size_t i = column; i < table->cells.count; i += columns) {
        const size_t own = console_width(table->cells.items[i]);
        filled = filled || (own > 0 && (i >= columns || !headed));
        width = own > width ? own : width;
    }
    if (!filled)
        return 0;
    return width < WIDEST_COLUMN ? width : WIDEST_COLUMN;
}

void table_write(Text *out, const Table *table, bool headed) {
    const size_t columns = strlen(table->align);
    size_t *widths = NEW(table->arena, size_t, columns);
    for (size_t c = 0; c < columns; c++)
        widths[c] = column_width(table, c, headed);
    for (size_t row = 0; row < table->cells.count; row += columns) {
        size_t owed = 0; /* spaces, which are written only if something follows */
        for (size_t c = 0; c < columns; c++) {
            const char *cell = table->cells.items[row + c];
            const size_t width = console_width(cell);
            if (widths[c] == 0)
                continue;
            const size_t padding = widths[c] > width ? widths[c] - width : 0;
            owed += 2 + (table->align[c] == 'r' ? padding : 0);
            if (width > 0) {
                text_printf(out, "%*s%s%s" PLAIN, (int)owed, "", headed && row == 0 ? FAINT : "",
                            cell);
                owed = 0;
            }
            owed += table->align[c] == 'r' ? 0 : padding;
        }
        text_add(out, "\n");
    }
}

void write_wrapped(Text *out, const char *text) {
    const size_t columns = console_size(stdout).columns;
    const size_t room = columns < WIDEST_PARAGRAPH ? columns - 1 : WIDEST_PARAGRAPH;
    size_t used = 0;
    while (*text) {
        const size_t spaces = strspn(text, " ");
        const char *word = string_slice(out->arena, text + spaces, strcspn(text + spaces, " \n"));
        const size_t width = console_width(word);
        const bool fits = used == 0 || used + spaces + width <= room;
        text_printf(out, "%s%*s%s", fits ? "" : "\n", fits ? (int)spaces : 0, "", word);
        used = fits ? used + spaces + width : width;
        text += spaces + strlen(word);
        if (*text == '\n') {
            text_add_bytes(out, text++, 1);
            used = 0;
        }
    }
    text_add(out, used > 0 ? "\n" : "");
}

static const char *show_bound(Arena *arena, const json_t *object, const char *key,
                              Rounding rounding) {
    const fmpq *value = get_number(arena, object, key);
    return value ? rational_decimal(arena, value, DIGITS, rounding) : "-";
}

const char *show_upper(Arena *arena, const json_t *object, const char *key) {
    return show_bound(arena, object, key, ROUND_UP);
}

const char *show_lower(Arena *arena, const json_t *object, const char *key) {
    return show_bound(arena, object, key, ROUND_DOWN);
}

const char *show_given(Arena *arena, const json_t *object, const char *key) {
    const fmpq *value = get_number(arena, object, key);
    const double nearest = get_real(object, key);
    const char *digits = string_format(arena, "%.15g", nearest);
    const fmpq *shown = rational_parse(arena, digits, 400);
    return !value || (shown && fmpq_equal(shown, value)) ? digits : rational_pretty(arena, value);
}

const char *show_count(Arena *arena, const json_t *object, const char *key) {
    return json_is_number(json_object_get(object, key))
               ? string_format(arena, "%zu", get_count(object, key))
               : "";
}

const char *show_status(Arena *arena, const json_t *object) {
    const char *style = DOUBTFUL;
    if (has_text(object, "status", "proved"))
        style = GOOD;
    else if (has_text(object, "status", "inferred"))
        style = FAINT;
    else if (has_text(object, "status", "none") || has_text(object, "status", "false"))
        style = BAD;
    return string_format(arena, "%s%s" PLAIN, style, get_text(object, "status"));
}

const char *show_moment(Arena *arena, size_t order) {
    return order == 1 ? "E[T]" : string_format(arena, "E[T^%zu]", order);
}

const char *show_plural(Arena *arena, size_t count, const char *noun) {
    return string_format(arena, "%zu %s%s", count, noun, count == 1 ? "" : "s");
}
