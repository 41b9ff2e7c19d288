#include "repl/worker/memo.h"

#include "repl/base/json.h"

#include <string.h>

/* With what Jansson and the allocator add. */
static size_t footprint(const char *text) {
    return strlen(text) + 128;
}

const char *memo_recall(const Memo *memo, const char *key, size_t index) {
    return json_string_value(json_array_get(json_object_get(memo->lists, key), index));
}

void memo_touch(Memo *memo, const char *key) {
    json_t *list = json_incref(json_object_get(memo->lists, key));
    if (!list)
        return;
    json_object_del(memo->lists, key); /* an object keeps the order of insertion */
    json_object_set_new_nocheck(memo->lists, key, list);
}

void memo_remember(Memo *memo, const char *key, const char *record) {
    if (!memo->lists)
        memo->lists = json_object();
    if (!json_object_get(memo->lists, key)) {
        json_object_set_new_nocheck(memo->lists, key, json_array());
        memo->bytes += footprint(key);
    }
    json_array_append_new(json_object_get(memo->lists, key), json_string_nocheck(record));
    memo->bytes += footprint(record);
}

void memo_forget(Memo *memo, const char *key) {
    const json_t *list = json_object_get(memo->lists, key);
    if (!list)
        return;
    FOR_EACH_ITEM (record, list)
        memo->bytes -= footprint(text_of(record));
    memo->bytes -= footprint(key);
    json_object_del(memo->lists, key);
}

void memo_trim(Memo *memo, size_t bytes) {
    while (memo->bytes > bytes)
        memo_forget(memo, json_object_iter_key(json_object_iter(memo->lists)));
}

void memo_clear(Memo *memo) {
    json_decref(memo->lists);
    *memo = (Memo){0};
}
