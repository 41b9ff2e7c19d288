/* Checked results in memory, for the last few programs that were asked about. Nothing in it is ever
 * invalid: each name says all that its content depends on. */
#ifndef TAILBOUND_ANALYSIS_CACHE_H
#define TAILBOUND_ANALYSIS_CACHE_H

#include "engine/checker/checker.h"

typedef struct Cache Cache;

Cache *cache_new(void);
void cache_free(Cache *cache);

/* What is known of one program, with its params and cost model. The rest of this header is for the
 * workspace. */
typedef struct CacheEntry {
    Arena arena;
    const char *key; /* names the program and its params */
    Cost cost;       /* as it was asked for */
    const Checker *checker;
    LIST(struct CacheSlot *) slots;
    size_t users;
    bool spoiled; /* something in it may come out better next time, so it is to be dropped */
} CacheEntry;

/* NULL if the program has an error. An entry stays at least until it is released. */
CacheEntry *cache_acquire(Cache *cache, Subject subject, Error *error);
void cache_release(CacheEntry *entry);

/* A place for a pointer into the entry's arena, which is NULL at first. It belongs to the name and
 * to the argument, which may be NULL. */
void **cache_slot(CacheEntry *entry, const Argument *owner, const char *name);

#endif
