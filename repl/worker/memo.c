#include "repl/worker/memo.h"

#include "engine/base/text.h"

#include <string.h>

enum { MOST_BYTES = 32 << 20, MOST_KEYS = 4096 };

typedef struct MemoEntry {
    Arena arena;
    const char *key;
    size_t key_length;
    LIST(const char *) records;
    size_t bytes;
    size_t last_use;
} MemoEntry;

/* The keys are few enough to be searched in turn. */
static MemoEntry *find(const Memo *memo, const char *key) {
    const size_t length = strlen(key);
    for (size_t i = memo->entries.count; i-- > 0;) {
        MemoEntry *entry = &memo->entries.items[i];
        if (entry->key_length == length && memcmp(entry->key, key, length) == 0)
            return entry;
    }
    return NULL;
}

const char *memo_recall(Memo *memo, const char *key, size_t index) {
    MemoEntry *entry = find(memo, key);
    if (!entry)
        return NULL;
    entry->last_use = ++memo->uses;
    return index < entry->records.count ? entry->records.items[index] : NULL;
}

size_t memo_count(const Memo *memo, const char *key) {
    const MemoEntry *entry = find(memo, key);
    return entry ? entry->records.count : 0;
}

static const char *store(Memo *memo, MemoEntry *entry, const char *text) {
    const size_t bytes = strlen(text) + 128; /* with what the arena and the allocator add */
    entry->bytes += bytes;
    memo->bytes += bytes;
    return string_copy(&entry->arena, text);
}

void memo_remember(Memo *memo, const char *key, const char *record) {
    MemoEntry *entry = find(memo, key);
    if (!entry) {
        LIST_PUSH(&memo->arena, &memo->entries, (MemoEntry){.key_length = strlen(key)});
        entry = &memo->entries.items[memo->entries.count - 1];
        entry->key = store(memo, entry, key);
    }
    const char *copy = store(memo, entry, record);
    LIST_PUSH(&entry->arena, &entry->records, copy);
    entry->last_use = ++memo->uses;
}

static void remove_entry(Memo *memo, MemoEntry *entry) {
    memo->bytes -= entry->bytes;
    arena_clear(&entry->arena);
    *entry = memo->entries.items[--memo->entries.count];
}

void memo_forget(Memo *memo, const char *key) {
    MemoEntry *entry = find(memo, key);
    if (entry)
        remove_entry(memo, entry);
}

void memo_trim(Memo *memo) {
    while (memo->bytes > MOST_BYTES || memo->entries.count > MOST_KEYS) {
        MemoEntry *oldest = memo->entries.items;
        for (size_t i = 1; i < memo->entries.count; i++)
            if (memo->entries.items[i].last_use < oldest->last_use)
                oldest = &memo->entries.items[i];
        remove_entry(memo, oldest);
    }
}

void memo_clear(Memo *memo) {
    for (size_t i = 0; i < memo->entries.count; i++)
        arena_clear(&memo->entries.items[i].arena);
    arena_clear(&memo->arena);
    *memo = (Memo){0};
}
