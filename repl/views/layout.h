/* Tables, paragraphs and numbers, as styled text (console.h). */
#ifndef TAILBOUND_REPL_VIEWS_LAYOUT_H
#define TAILBOUND_REPL_VIEWS_LAYOUT_H

#include "repl/base/console.h"
#include "repl/base/json.h"

/* Start with `{.arena = arena, .align = "lr"}`: a letter for each column, left or right. The last
 * may be "w": left, and wrapped at the edge of the terminal. */
typedef struct {
    Arena *arena;
    const char *align;
    LIST(const char *) cells;
} Table;

/* Takes a string for each column. */
void table_row(Table *table, ...);

/* With `headed`, the first row is a heading, and a column that has nothing else is left out. */
void table_write(Text *out, const Table *table, bool headed);

/* Breaks the text's lines at spaces, to fit the terminal. */
void write_wrapped(Text *out, const char *text);

/* The bound under a key, rounded outward to about six digits; "-" if there is none. */
const char *show_upper(Arena *arena, const json_t *object, const char *key);
const char *show_lower(Arena *arena, const json_t *object, const char *key);

/* A number that the user gave, or that is no bound. */
const char *show_given(Arena *arena, const json_t *object, const char *key);

/* The whole number under a key; "" if there is none. */
const char *show_count(Arena *arena, const json_t *object, const char *key);

/* The "status" in its colour. */
const char *show_status(Arena *arena, const json_t *object);

/* "lines 3, 4 and 7", from the "line" of each item. */
const char *show_lines(Arena *arena, const json_t *items);

/* "E[T]", "E[T^2]". */
const char *show_moment(Arena *arena, size_t order);

/* "1 run", "2 runs". */
const char *show_plural(Arena *arena, size_t count, const char *noun);

#endif
