/* Text files as people save them. */
#ifndef TAILBOUND_LANG_SOURCE_H
#define TAILBOUND_LANG_SOURCE_H

#include "engine/base/error.h"

#include <stdint.h>

/* Turns the bytes of a file into valid UTF-8 with LF line ends and no byte-order mark. It reads
 * UTF-8, UTF-16 and UTF-32, and takes anything else for Windows-1252: beyond ASCII a legacy file
 * can differ only in comments and in a few symbols. NULL for a binary file. */
const char *source_decode(Arena *arena, const char *bytes, size_t length, Error *error);

/* The bytes in the line end that begins here, of any system; or 0. */
size_t source_line_end(const char *text);

/* The code point at *cursor, in valid UTF-8; moves past it. */
uint32_t source_next(const char **cursor);

/* The ASCII spelling of a typographic symbol or space (U+2264 is "<="), or NULL. */
const char *source_plain_spelling(uint32_t code_point);

#endif
