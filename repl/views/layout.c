#include "repl/views/layout.h"

#include "engine/base/limits.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

enum { EXACT_DIGITS = 10, WIDEST_PARAGRAPH = 100, WIDEST_COLUMN = 60, NARROWEST_WRAP = 26 };

static bool is_operator(const char *word, const char *symbols) {
    const size_t length = strspn(word, symbols);
    return length > 0 && word[length] == ' ';
}

/* Whether `end` lies within parentheses that close soon after the start of the text. */
static bool is_in_short_group(const char *text, const char *end) {
    enum { LONGEST = 36 };
    int depth = 0;
    for (const char *at = text; *at && *at != '\n' && at - text < LONGEST; at++) {
        depth += (*at == '(') - (*at == ')');
        if (at >= end && depth <= 0)
            return at > end;
    }
    return false;
}

/* The length of what stays on one line: a word, a comparison, a sign with its term, or a short
 * group in parentheses. */
static size_t unbroken_length(const char *text) {
    for (const char *word = text;;) {
        const char *end = word + strcspn(word, " \n");
        if (*end != ' ' || !(is_operator(word, "<>=:+-") || is_operator(end + 1, "<>=:") ||
                             is_in_short_group(text, end)))
            return (size_t)(end - text);
        word = end + 1;
    }
}

/* As unbroken_length, but an item of a list with semicolons is kept whole if it has the room. */
static size_t piece_length(const char *text, bool in_list, size_t room) {
    const size_t item = strcspn(text, ";\n");
    return in_list && item < room ? item + (text[item] == ';') : unbroken_length(text);
}

/* `used` columns of the first line are taken, and the other lines begin at `indent`. The last line
 * is left open. */
static void add_wrapped(Text *out, const char *text, size_t used, size_t indent, size_t room,
                        bool in_list) {
    for (bool first = true; *text;) {
        const size_t spaces = strspn(text, " ");
        const char *word = string_slice(out->arena, text + spaces,
                                        piece_length(text + spaces, in_list, room - indent));
        const size_t width = console_width(word);
        const bool fits = first || used + spaces + width <= room;
        text_printf(out, "%s%*s%s", fits ? "" : "\n", (int)(fits ? spaces : indent), "", word);
        used = (fits ? used + spaces : indent) + width;
        text += spaces + strlen(word);
        first = *text == '\n';
        if (first) {
            text_add_bytes(out, text++, 1);
            used = 0;
        }
    }
}

void write_wrapped(Text *out, const char *text) {
    const size_t columns = console_size(stdout).columns;
    add_wrapped(out, text, 0, 0, columns < WIDEST_PARAGRAPH ? columns - 1 : WIDEST_PARAGRAPH,
                false);
    text_add(out, *text && text[strlen(text) - 1] != '\n' ? "\n" : "");
}

void write_message(Text *out, FILE *stream, const char *text) {
    if (console_is_terminal(stream))
        add_wrapped(out, text, 0, 2, console_size(stream).columns, false);
    else
        text_add(out, text);
    text_add(out, "\n");
}

size_t write_numbered(Text *out, const char *text, size_t most) {
    size_t line = 0;
    while (*text) {
        const int length = (int)strcspn(text, "\n");
        if (++line <= most)
            text_printf(out, FAINT "%4zu" PLAIN "%s%.*s\n", line, length > 0 ? "  " : "", length,
                        text);
        text += length + (text[length] != '\0');
    }
    return line;
}

void table_row(TextTable *table, ...) {
    va_list cells;
    va_start(cells, table);
    for (const char *column = table->align; *column; column++)
        LIST_PUSH(table->arena, &table->cells, va_arg(cells, const char *));
    va_end(cells);
}

/* 0 for a column to leave out. One very long cell does not widen the others. */
static size_t column_width(const TextTable *table, size_t column, bool headed) {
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

/* One that has too little room beside the others goes below them. */
static void write_last_cell(Text *out, const char *cell, size_t used, size_t owed, bool in_list) {
    const size_t room = console_size(stdout).columns;
    size_t start = used + owed;
    if (start + NARROWEST_WRAP > room && start + console_width(cell) > room) {
        text_add(out, "\n");
        start = owed = room / 5;
    }
    text_printf(out, "%*s", (int)owed, "");
    add_wrapped(out, cell, start, start, room, in_list);
}

static void write_row(Text *out, const TextTable *table, const size_t *widths, size_t row,
                      const char *style) {
    size_t used = 0;
    size_t owed = 0; /* spaces, which are written only if something follows */
    for (size_t c = 0; table->align[c]; c++) {
        const char *cell = table->cells.items[row + c];
        const size_t width = console_width(cell);
        if (widths[c] == 0)
            continue;
        const size_t padding = widths[c] > width ? widths[c] - width : 0;
        owed += 2 + (table->align[c] == 'r' ? padding : 0);
        if (width > 0) {
            text_add(out, style);
            if (table->align[c] == 'w' || table->align[c] == 'i')
                write_last_cell(out, cell, used, owed, table->align[c] == 'i');
            else
                text_printf(out, "%*s%s", (int)owed, "", cell);
            text_add(out, PLAIN);
            used += owed + width;
            owed = 0;
        }
        owed += table->align[c] == 'r' ? 0 : padding;
    }
    text_add(out, "\n");
}

/* Sets the widths of the first column and of those from `from` on that have room, at least one. The
 * others get 0. Returns the first column that is left over. */
static size_t fit_columns(size_t *widths, const TextTable *table, bool headed, size_t from,
                          size_t room) {
    const size_t columns = strlen(table->align);
    memset(widths, 0, columns * sizeof *widths);
    widths[0] = column_width(table, 0, headed);
    size_t used = 2 + widths[0];
    for (size_t c = from; c < columns; c++) {
        const size_t width = column_width(table, c, headed);
        used += width > 0 ? 2 + width : 0;
        if (width > 0 && used > room && c > from)
            return c;
        widths[c] = width;
    }
    return columns;
}

void table_write(Text *out, const TextTable *table, bool headed) {
    const size_t columns = strlen(table->align);
    const bool splits = headed && !strpbrk(table->align, "wi") && console_is_terminal(stdout);
    const size_t room = splits ? console_size(stdout).columns : SIZE_MAX;
    size_t *widths = NEW(table->arena, size_t, columns);
    size_t next = 1;
    do {
        next = fit_columns(widths, table, headed, next, room);
        for (size_t row = 0; row < table->cells.count; row += columns)
            write_row(out, table, widths, row, headed && row == 0 ? FAINT : "");
    } while (next < columns);
}

static size_t significant_digits(const char *number) {
    size_t count = 0;
    for (number += strspn(number, "-0."); *number && *number != 'e'; number++)
        count += *number != '.';
    return count;
}

/* A decimal that ends within `exact` digits is written in full, and any other to `digits`. */
static const char *show_bound(Arena *arena, const fmpq *value, size_t digits, size_t exact,
                              Rounding rounding) {
    if (!value)
        return "-";
    const char *full = rational_decimal(arena, value, digits, rounding);
    if (significant_digits(full) <= exact || !strchr(full, '.'))
        return full;
    /* rational_decimal keeps up to 12 digits that are exact, so the number is moved off them. */
    const bool away = (rounding == ROUND_UP) == (fmpq_sgn(value) > 0);
    const char *nudge = away ? "1.00000000000000000001" : "0.99999999999999999999";
    return rational_decimal(arena,
                            rational_mul(arena, value, rational_parse(arena, nudge, MAX_DIGITS)),
                            digits, rounding);
}

const char *show_upper(Arena *arena, const json_t *object, const char *key) {
    return show_bound(arena, get_number(arena, object, key), SHOWN_DIGITS, EXACT_DIGITS, ROUND_UP);
}

const char *show_lower(Arena *arena, const json_t *object, const char *key) {
    return show_bound(arena, get_number(arena, object, key), SHOWN_DIGITS, EXACT_DIGITS,
                      ROUND_DOWN);
}

const char *show_rounded(Arena *arena, const json_t *object, const char *key, size_t digits) {
    return show_bound(arena, get_number(arena, object, key), digits, digits + 1, ROUND_UP);
}

const char *show_moment_bound(Arena *arena, const json_t *moment) {
    return has_key(moment, "from_order") ? show_rounded(arena, moment, "upper", SHOWN_DIGITS)
                                         : show_upper(arena, moment, "upper");
}

/* The k of a number 2^-k that is too small to be known by its digits, or else 0. */
static ulong halvings(const fmpq *value) {
    enum { LEAST = 10 };
    const ulong k = fmpz_val2(fmpq_denref(value));
    const bool power = fmpz_is_one(fmpq_numref(value)) && fmpz_bits(fmpq_denref(value)) == k + 1;
    return power && k >= LEAST ? k : 0;
}

const char *show_given(Arena *arena, const json_t *object, const char *key) {
    const fmpq *value = get_number(arena, object, key);
    if (value && halvings(value) > 0)
        return string_format(arena, "2^-%lu", halvings(value));
    const double nearest = value && !has_key(object, key) ? 0 : get_real(object, key);
    const char *digits = string_format(arena, "%.15g", nearest);
    if (value && !isnormal(nearest))
        digits = rational_decimal(arena, value, SHOWN_DIGITS, ROUND_UP);
    const fmpq *shown = rational_parse(arena, digits, MAX_DIGITS);
    return !value || (shown && fmpq_equal(shown, value)) ? digits : rational_pretty(arena, value);
}

const char *show_share(Arena *arena, const json_t *object, const char *key) {
    const fmpq *value = get_number(arena, object, key);
    if (!value || !rational_is_integer(rational_mul(arena, value, rational_of(arena, 100000))))
        return show_given(arena, object, key);
    return string_format(arena, "%g%%", 100 * get_real(object, key));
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

const char *show_lines(Arena *arena, const json_t *items) {
    enum { MOST = 20 };
    LIST(size_t) lines = {0};
    FOR_EACH_ITEM (item, items) {
        const size_t line = optional_count(item, "line");
        size_t i = 0;
        while (i < lines.count && lines.items[i] != line)
            i++;
        if (i == lines.count && i <= MOST)
            LIST_PUSH(arena, &lines, line);
    }
    Text text = {.arena = arena};
    text_add(&text, lines.count == 1 ? "line " : "lines ");
    for (size_t i = 0; i < lines.count; i++) {
        text_add(&text, i == 0 ? "" : i + 1 < lines.count ? ", " : " and ");
        text_add(&text, i < MOST ? string_format(arena, "%zu", lines.items[i]) : "more");
    }
    return text_string(&text);
}

const char *show_plural(Arena *arena, size_t count, const char *noun) {
    return string_format(arena, "%zu %s%s", count, noun, count == 1 ? "" : "s");
}
