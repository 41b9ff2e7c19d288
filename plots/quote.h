/* Users' text and numbers, written so that gnuplot, TeX and terminals take them as data. */
#ifndef TAILBOUND_PLOTS_QUOTE_H
#define TAILBOUND_PLOTS_QUOTE_H

#include "engine/base/arena.h"

/* The text as one line of valid UTF-8 with no control characters. Beyond `width` characters, its
 * middle gives way to "...". NULL is "". */
const char *label_clean(Arena *arena, const char *label, size_t width);

/* The number of characters. NULL has none. */
size_t label_width(const char *label);

/* A clean label as TeX that prints it. */
const char *quote_tex(Arena *arena, const char *label);

/* A clean label as a gnuplot string. Use it with `noenhanced`. */
const char *quote_gnuplot(Arena *arena, const char *label);

/* The fewest digits that read back as the same finite number. */
const char *quote_number(Arena *arena, double value);

#endif
