/* Conveniences over Jansson. Readers take NULL and values of the wrong type. */
#ifndef TAILBOUND_REPL_BASE_JSON_H
#define TAILBOUND_REPL_BASE_JSON_H

#include "engine/algebra/rational.h"
#include "engine/base/error.h"

#include <jansson.h>

/* Hands a reference, which may be NULL, to the arena. */
json_t *owned(Arena *arena, json_t *value);

/* A JSON string for any bytes: what is not UTF-8 is read as a legacy code page. */
json_t *json_text(const char *bytes);

void put_text(json_t *object, const char *key, const char *bytes);
void put_count(json_t *object, const char *key, size_t count);
void put_flag(json_t *object, const char *key, bool flag);

/* Sets "KEY_exact", and "KEY" to the nearest double if there is one. */
void put_number(Arena *arena, json_t *object, const char *key, const fmpq *value);

/* Appends to "warnings". A line of 0 is left out. */
void put_warning(json_t *object, unsigned line, const char *message);

/* The array or object under a key, which is added if it is missing. */
json_t *array_at(json_t *object, const char *key);
json_t *object_at(json_t *object, const char *key);

/* Appends an empty object and returns it. */
json_t *push_object(json_t *array);

const char *text_of(const json_t *value);                    /* or "" */
const char *get_text(const json_t *object, const char *key); /* or "" */
bool has_text(const json_t *object, const char *key, const char *text);
size_t get_count(const json_t *object, const char *key);
double get_real(const json_t *object, const char *key);
bool get_flag(const json_t *object, const char *key);

/* The "line" and "column". */
Position get_position(const json_t *object);
void put_position(json_t *object, Position at);

/* From "KEY_exact", or else from "KEY". NULL if there is neither. */
const fmpq *get_number(Arena *arena, const json_t *object, const char *key);

/* Whether the "status" is "proved" or "assumed". */
bool has_bound(const json_t *answer);

/* On one line, with each double in the fewest digits that read back as that double. */
void json_write(Text *out, const json_t *value);

#define FOR_EACH_ITEM(item, array)                                                                 \
    for (size_t item##_index = 0, item##_more = 1; item##_more; item##_more = 0)                   \
        for (json_t * (item); ((item) = json_array_get((array), item##_index)); item##_index++)

#endif
