#include "engine/analysis/cache.h"

#include <assert.h>
#include <string.h>

enum { MOST_ENTRIES = 12 };

typedef struct CacheSlot {
    const Argument *owner;
    const char *name;
    void *content;
} CacheSlot;

struct Cache {
    Arena arena;
    LIST(CacheEntry *) entries; /* the least recently used first */
};

Cache *cache_new(void) {
    Arena arena = {0};
    Cache *cache = NEW(&arena, Cache, 1);
    cache->arena = arena;
    return cache;
}

/* An entry lives in its own arena. */
static void entry_free(CacheEntry *entry) {
    Arena arena = entry->arena;
    arena_clear(&arena);
}

void cache_free(Cache *cache) {
    if (!cache)
        return;
    for (size_t i = 0; i < cache->entries.count; i++)
        entry_free(cache->entries.items[i]);
    Arena arena = cache->arena;
    arena_clear(&arena);
}

static const char *key_of(Arena *arena, Subject subject) {
    Text key = {.arena = arena};
    text_printf(&key, "%zu\n%s\n", strlen(subject.text), subject.text);
    for (size_t i = 0; i < subject.overrides.count; i++)
        text_printf(&key, "param %s %s\n", subject.overrides.items[i].name,
                    subject.overrides.items[i].value);
    return key.bytes;
}

/* Takes the entry that fits out of the list, and drops those that are spoiled or too many. */
static CacheEntry *take_out(Cache *cache, const char *key, Cost cost) {
    CacheEntry *found = NULL;
    const size_t count = cache->entries.count;
    cache->entries.count = 0;
    for (size_t i = 0; i < count; i++) {
        CacheEntry *entry = cache->entries.items[i];
        if (!entry->spoiled && entry->cost == cost && strcmp(entry->key, key) == 0)
            found = entry;
        else if (entry->users == 0 && (entry->spoiled || i + MOST_ENTRIES < count))
            entry_free(entry);
        else
            cache->entries.items[cache->entries.count++] = entry;
    }
    return found;
}

CacheEntry *cache_acquire(Cache *cache, Subject subject, Error *error) {
    Arena arena = {0};
    const char *key = key_of(&arena, subject);
    CacheEntry *entry = take_out(cache, key, subject.cost);
    const Checker *checker = entry ? NULL : checker_new(&arena, subject, error);
    if (checker) {
        entry = NEW(&arena, CacheEntry, 1);
        *entry = (CacheEntry){.key = key, .cost = subject.cost, .checker = checker};
        arena_adopt(&entry->arena, &arena);
    }
    arena_clear(&arena);
    if (!entry)
        return NULL;
    entry->users++;
    LIST_PUSH(&cache->arena, &cache->entries, entry);
    return entry;
}

void cache_release(CacheEntry *entry) {
    assert(entry->users > 0);
    entry->users--;
}

void **cache_slot(CacheEntry *entry, const Argument *owner, const char *name) {
    for (size_t i = 0; i < entry->slots.count; i++) {
        CacheSlot *slot = entry->slots.items[i];
        if (slot->owner == owner && strcmp(slot->name, name) == 0)
            return &slot->content;
    }
    CacheSlot *slot = NEW(&entry->arena, CacheSlot, 1);
    *slot = (CacheSlot){owner, string_copy(&entry->arena, name), NULL};
    LIST_PUSH(&entry->arena, &entry->slots, slot);
    return &slot->content;
}
