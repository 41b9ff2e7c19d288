#include "repl/base/json.h"

#include "engine/lang/source.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void release(void *item) {
    json_decref(*(json_t **)item);
}

json_t *owned(Arena *arena, json_t *value) {
    *(json_t **)arena_alloc_with(arena, 1, sizeof value, release) = value;
    return value;
}

void json_keep(json_t **slot, json_t *value) {
    json_incref(value);
    json_decref(*slot);
    *slot = value;
}

json_t *json_text(const char *bytes) {
    json_t *string = json_string(bytes);
    if (string)
        return string;
    Arena scratch = {0};
    Error error;
    const char *text = source_decode(&scratch, bytes, strlen(bytes), &error);
    string = json_string(text ? text : "?");
    arena_clear(&scratch);
    return string;
}

void put_text(json_t *object, const char *key, const char *bytes) {
    json_object_set_new(object, key, json_text(bytes));
}

void put_count(json_t *object, const char *key, size_t count) {
    json_object_set_new(object, key, json_integer((json_int_t)count));
}

void put_flag(json_t *object, const char *key, bool flag) {
    json_object_set_new(object, key, json_boolean(flag));
}

void put_number(Arena *arena, json_t *object, const char *key, const fmpq *value) {
    MPFR_DECL_INIT(nearest, 53);
    fmpq_get_mpfr(nearest, value, MPFR_RNDN);
    json_object_set_new(object, key, json_real(mpfr_get_d(nearest, MPFR_RNDN)));
    put_text(object, string_format(arena, "%s_exact", key), rational_exact(arena, value));
}

void put_warning(json_t *object, const char *kind, unsigned line, const char *message) {
    json_t *warning = push_object(array_at(object, "warnings"));
    put_text(warning, "kind", kind);
    put_text(warning, "message", message);
    if (line > 0)
        put_count(warning, "line", line);
}

json_t *array_at(json_t *object, const char *key) {
    if (!json_object_get(object, key))
        json_object_set_new(object, key, json_array());
    return json_object_get(object, key);
}

json_t *object_at(json_t *object, const char *key) {
    if (!json_object_get(object, key))
        json_object_set_new(object, key, json_object());
    return json_object_get(object, key);
}

json_t *push_object(json_t *array) {
    json_array_append_new(array, json_object());
    return json_array_get(array, json_array_size(array) - 1);
}

static char faulty_key[64]; /* the first since json_take_fault, or "" */

static void require(bool present, const char *key) {
    if (!present && !*faulty_key)
        snprintf(faulty_key, sizeof faulty_key, "%s", key);
}

bool json_has_fault(void) {
    return *faulty_key != '\0';
}

bool json_take_fault(Error *error) {
    if (!json_has_fault())
        return false;
    error_set(error, NOWHERE, "an answer lacks its '%s'; this is a fault in tailbound", faulty_key);
    *faulty_key = '\0';
    return true;
}

const char *text_of(const json_t *value) {
    require(json_is_string(value), "text");
    return json_is_string(value) ? json_string_value(value) : "";
}

const char *get_text(const json_t *object, const char *key) {
    require(json_is_string(json_object_get(object, key)), key);
    return optional_text(object, key);
}

size_t get_count(const json_t *object, const char *key) {
    require(json_is_number(json_object_get(object, key)), key);
    return optional_count(object, key);
}

double get_real(const json_t *object, const char *key) {
    const json_t *value = json_object_get(object, key);
    require(json_is_number(value), key);
    return json_number_value(value);
}

double get_real_at(const json_t *object, const char *key, size_t index) {
    const json_t *value = json_array_get(json_object_get(object, key), index);
    require(json_is_number(value), key);
    return json_number_value(value);
}

const char *optional_text(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

size_t optional_count(const json_t *object, const char *key) {
    const double value = json_number_value(json_object_get(object, key));
    return value > 0 && value < (double)SIZE_MAX ? (size_t)value : 0;
}

bool has_key(const json_t *object, const char *key) {
    return json_object_get(object, key) != NULL;
}

bool has_text(const json_t *object, const char *key, const char *text) {
    return strcmp(optional_text(object, key), text) == 0;
}

bool get_flag(const json_t *object, const char *key) {
    return json_is_true(json_object_get(object, key));
}

Position get_position(const json_t *object) {
    return (Position){(unsigned)optional_count(object, "line"),
                      (unsigned)optional_count(object, "column")};
}

void put_position(json_t *object, Position at) {
    put_count(object, "line", at.line);
    put_count(object, "column", at.column);
}

const fmpq *get_number(Arena *arena, const json_t *object, const char *key) {
    const char *exact = optional_text(object, string_format(arena, "%s_exact", key));
    if (*exact)
        return rational_parse(arena, exact, strlen(exact) + 1000);
    const json_t *number = json_object_get(object, key);
    return json_is_number(number) ? rational_from_double(arena, json_number_value(number)) : NULL;
}

bool has_bound(const json_t *answer) {
    return has_text(answer, "status", "proved") || has_text(answer, "status", "assumed");
}

bool is_by_martingale(const json_t *answer, const char *key) {
    const char *method = optional_text(answer, key);
    return !*method || strcmp(method, "lp") == 0 || strcmp(method, "sdp") == 0 ||
           strcmp(method, "exponential") == 0 || strncmp(method, "moment ", strlen("moment ")) == 0;
}

/* Markov's inequality may also stand on a table's moments, so "templates" has the last word. */
const json_t *martingale_part(const json_t *answer) {
    if (!has_bound(answer))
        return NULL;
    if (has_key(answer, "templates"))
        return json_object_get(answer, "templates");
    return is_by_martingale(answer, "by") ? answer : NULL;
}

bool is_martingales_own(const json_t *answer) {
    const json_t *own = martingale_part(answer);
    const char *key = has_key(answer, "upper_exact") ? "upper_exact" : "deadline_exact";
    return own && is_by_martingale(answer, "by") && has_text(own, key, optional_text(answer, key));
}

static void write_real(Text *out, double value) {
    char digits[32];
    for (int precision = 15; precision <= 17; precision++) {
        snprintf(digits, sizeof digits, "%.*g", precision, value);
        if (strtod(digits, NULL) == value)
            break;
    }
    text_add(out, digits);
}

static int add_bytes(const char *bytes, size_t length, void *out) {
    text_add_bytes(out, bytes, length);
    return 0;
}

void json_write(Text *out, const json_t *value) {
    if (json_is_real(value)) {
        write_real(out, json_real_value(value));
    } else if (json_is_array(value)) {
        text_add(out, "[");
        FOR_EACH_ITEM (item, value) {
            text_add(out, item_index > 0 ? "," : "");
            json_write(out, item);
        }
        text_add(out, "]");
    } else if (json_is_object(value)) {
        const char *separator = "";
        const char *key;
        json_t *member;
        text_add(out, "{");
        json_object_foreach ((json_t *)value, key, member) {
            text_add(out, separator);
            json_write(out, owned(out->arena, json_string(key)));
            text_add(out, ":");
            json_write(out, member);
            separator = ",";
        }
        text_add(out, "}");
    } else {
        json_dump_callback(value, add_bytes, out, JSON_ENCODE_ANY);
    }
}
