/* Conveniences over Jansson, for answers and results. */
#ifndef TAILBOUND_REPL_BASE_JSON_H
#define TAILBOUND_REPL_BASE_JSON_H

#include "engine/algebra/rational.h"
#include "engine/base/error.h"

#include <jansson.h>

/* Hands a reference, which may be NULL, to the arena. */
json_t *owned(Arena *arena, json_t *value);

/* Puts a new reference to the value, which may be NULL, in place of the one that the slot holds. */
void json_keep(json_t **slot, json_t *value);

/* A JSON string for any bytes: what is not UTF-8 is read as a legacy code page. */
json_t *json_text(const char *bytes);

void put_text(json_t *object, const char *key, const char *bytes);
void put_count(json_t *object, const char *key, size_t count);
void put_flag(json_t *object, const char *key, bool flag);

/* Sets "KEY_exact", and "KEY" to the nearest double if there is one. */
void put_number(Arena *arena, json_t *object, const char *key, const fmpq *value);

/* Appends to "warnings". The kind is a word for scripts to go by. A line of 0 is left out. */
void put_warning(json_t *object, const char *kind, unsigned line, const char *message);

/* The array or object under a key, which is added if it is missing. */
json_t *array_at(json_t *object, const char *key);
json_t *object_at(json_t *object, const char *key);

/* Appends an empty object and returns it. */
json_t *push_object(json_t *array);

/* These read what must be there. Where it is missing or of another type, they give "" or 0 and note
 * a fault, which fails the command under way. */
const char *text_of(const json_t *value);
const char *get_text(const json_t *object, const char *key);
size_t get_count(const json_t *object, const char *key);
double get_real(const json_t *object, const char *key);
double get_real_at(const json_t *object, const char *key, size_t index); /* of an array */

/* Whether a fault is noted. Taking it sets the error, and clears the note. */
bool json_has_fault(void);
bool json_take_fault(Error *error);

/* These read what may be left out. The object may be NULL. */
const char *optional_text(const json_t *object, const char *key); /* or "" */
size_t optional_count(const json_t *object, const char *key);     /* or 0 */
bool has_key(const json_t *object, const char *key);
bool has_text(const json_t *object, const char *key, const char *text);
bool get_flag(const json_t *object, const char *key);

/* The "line" and "column", each 0 where it is left out. */
Position get_position(const json_t *object);
void put_position(json_t *object, Position at);

/* From "KEY_exact", or else from "KEY". NULL if there is neither. */
const fmpq *get_number(Arena *arena, const json_t *object, const char *key);

/* Whether the "status" is "proved" or "assumed". */
bool has_bound(const json_t *answer);

/* Whether the method under a key, "by" or "solver", is one of the polynomial martingales'. */
bool is_by_martingale(const json_t *answer, const char *key);

/* The part of an answer to `tail` or `deadline` that has the martingales' own bound, or NULL. */
const json_t *martingale_part(const json_t *answer);

/* Whether that part is the answer's best bound too. */
bool is_martingales_own(const json_t *answer);

/* On one line, with each double in the fewest digits that read back as that double. */
void json_write(Text *out, const json_t *value);

#define FOR_EACH_ITEM(item, array)                                                                 \
    for (size_t item##_index = 0, item##_more = 1; item##_more; item##_more = 0)                   \
        for (json_t * (item); ((item) = json_array_get((array), item##_index)); item##_index++)

#endif
