/* Texts by key: under each key, a list of records that only grows. */
#ifndef TAILBOUND_REPL_WORKER_MEMO_H
#define TAILBOUND_REPL_WORKER_MEMO_H

#include "engine/base/arena.h"

/* All zeros is the empty memo. */
typedef struct {
    Arena arena;
    LIST(struct MemoEntry) entries;
    size_t bytes;
    size_t uses; /* a clock, by which the least recently used key is found */
} Memo;

/* NULL past the end of the list. Valid until the key is forgotten. It counts as a use. */
const char *memo_recall(Memo *memo, const char *key, size_t index);

/* The number of records under the key. */
size_t memo_count(const Memo *memo, const char *key);

void memo_remember(Memo *memo, const char *key, const char *record);
void memo_forget(Memo *memo, const char *key);

/* Forgets the least recently used keys until the memo is within its limit of memory. */
void memo_trim(Memo *memo);

void memo_clear(Memo *memo);

#endif
