/* Records of the memo: JSON values, one a line, so that each can be read without the others. */
#ifndef TAILBOUND_ANALYSIS_RECORD_H
#define TAILBOUND_ANALYSIS_RECORD_H

#include "engine/base/text.h"

#include <jansson.h>

/* Appends a value, on one line. */
void record_add_json(Text *text, const json_t *value);

/* Takes over the array. */
const char *record_from(Arena *arena, json_t *parts);

/* The arena holds the reference. */
json_t *record_part(Arena *arena, const char *record, size_t index);

/* A count that every such record has; a missing one is a fault, and aborts. */
size_t record_size(const json_t *object, const char *key);

#endif
