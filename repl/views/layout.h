/* Tables, paragraphs and numbers, as styled text (console.h). */
#ifndef TAILBOUND_REPL_VIEWS_LAYOUT_H
#define TAILBOUND_REPL_VIEWS_LAYOUT_H

#include "repl/base/console.h"
#include "repl/base/json.h"

enum { SHOWN_DIGITS = 6 };

/* Start with `{.arena = arena, .align = "lr"}`: a letter for each column, left or right. The last
 * may be "w": left, and wrapped at the edge of the terminal; or "i": likewise, but between the
 * items of a list with semicolons. */
typedef struct {
    Arena *arena;
    const char *align;
    LIST(const char *) cells;
} TextTable;

/* Takes a string for each column. */
void table_row(TextTable *table, ...);

/* With `headed`, the first row is a heading, and a column that has nothing else is left out. If
 * such a table is wider than the terminal, the columns that do not fit follow in another, beside
 * the first column. */
void table_write(Text *out, const TextTable *table, bool headed);

/* Breaks the text's lines at spaces, to fit the terminal. */
void write_wrapped(Text *out, const char *text);

/* A message for that stream. It is wrapped on a terminal, and stays one line for other programs. */
void write_message(Text *out, FILE *stream, const char *text);

/* Writes at most that many lines of a program, each after its number. Returns how many it has. */
size_t write_numbered(Text *out, const char *text, size_t most);

/* The bound under a key, rounded outward to about six digits; "-" if there is none. */
const char *show_upper(Arena *arena, const json_t *object, const char *key);
const char *show_lower(Arena *arena, const json_t *object, const char *key);

/* An upper bound that is itself a rounded number, so that its later digits mean nothing. It gets
 * that many digits, or one more if it is then exact. */
const char *show_rounded(Arena *arena, const json_t *object, const char *key, size_t digits);

/* The "upper" of one of the "moments". */
const char *show_moment_bound(Arena *arena, const json_t *moment);

/* A number that the user gave, or that is no bound. */
const char *show_given(Arena *arena, const json_t *object, const char *key);

/* Likewise for a share: "5%" where that is short, and else as it is. */
const char *show_share(Arena *arena, const json_t *object, const char *key);

/* The whole number under a key; "" if there is none. */
const char *show_count(Arena *arena, const json_t *object, const char *key);

/* The "status" in its colour. */
const char *show_status(Arena *arena, const json_t *object);

/* "lines 3, 4 and 7", from the "line" of each item. */
const char *show_lines(Arena *arena, const json_t *items);

/* "1 run", "2 runs". */
const char *show_plural(Arena *arena, size_t count, const char *noun);

#endif
