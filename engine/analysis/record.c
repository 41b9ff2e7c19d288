#include "engine/analysis/record.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

static int add_bytes(const char *bytes, size_t length, void *text) {
    text_add_bytes(text, bytes, length);
    return 0;
}

void record_add_json(Text *text, const json_t *value) {
    json_dump_callback(value, add_bytes, text, JSON_COMPACT | JSON_ENCODE_ANY);
}

const char *record_from(Arena *arena, json_t *parts) {
    Arena scratch = {0};
    Text text = {.arena = &scratch};
    for (size_t i = 0; i < json_array_size(parts); i++) {
        record_add_json(&text, json_array_get(parts, i));
        text_add(&text, "\n");
    }
    const char *record = string_copy(arena, text_string(&text));
    json_decref(parts);
    arena_clear(&scratch);
    return record;
}

static void release(void *item) {
    json_decref(*(json_t **)item);
}

json_t *record_part(Arena *arena, const char *record, size_t index) {
    for (size_t i = 0; i < index; i++)
        record += strcspn(record, "\n") + 1;
    json_t **part = arena_alloc_with(arena, 1, sizeof(json_t *), release);
    *part = json_loadb(record, strcspn(record, "\n"), JSON_DECODE_ANY, NULL);
    if (!*part)
        abort(); /* we wrote it, so memory has run out: see arena_alloc */
    return *part;
}

size_t record_size(const json_t *object, const char *key) {
    const json_t *value = json_object_get(object, key);
    assert(json_is_integer(value));
    return (size_t)json_integer_value(value);
}
