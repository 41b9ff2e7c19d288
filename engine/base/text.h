/* Strings built in an arena. */
#ifndef TAILBOUND_BASE_TEXT_H
#define TAILBOUND_BASE_TEXT_H

#include "engine/base/arena.h"

#include <stdarg.h>

#ifdef __GNUC__
#define PRINTF_LIKE(format_index, first) __attribute__((format(printf, format_index, first)))
#else
#define PRINTF_LIKE(format_index, first)
#endif

/* Start with `Text text = {.arena = arena}`. */
typedef struct {
    Arena *arena;
    char *bytes; /* NUL-terminated, or NULL while nothing was added */
    size_t length;
    size_t capacity;
} Text;

void text_add_bytes(Text *text, const char *bytes, size_t length);
void text_add(Text *text, const char *string);
void text_printf(Text *text, const char *format, ...) PRINTF_LIKE(2, 3);
void text_vprintf(Text *text, const char *format, va_list arguments) PRINTF_LIKE(2, 0);

/* Never NULL. Valid until the next addition. */
const char *text_string(const Text *text);

const char *string_format(Arena *arena, const char *format, ...) PRINTF_LIKE(2, 3);
const char *string_slice(Arena *arena, const char *bytes, size_t length);
const char *string_copy(Arena *arena, const char *string);

/* "E[T]", "E[T^2]". */
const char *moment_name(Arena *arena, size_t order);

/* The edit distance, ignoring ASCII case; a swap of two neighbours counts as one edit. */
size_t string_distance(const char *a, const char *b);

#endif
