/* What the engine has learnt: under each key, a list of records that only grows. */
#ifndef TAILBOUND_REPL_WORKER_MEMO_H
#define TAILBOUND_REPL_WORKER_MEMO_H

#include <jansson.h>

/* All zeros is the empty memo. */
typedef struct {
    json_t *lists; /* by key, the least recently used first */
    size_t bytes;
} Memo;

/* NULL past the end of the list. Valid until the key is forgotten. */
const char *memo_recall(const Memo *memo, const char *key, size_t index);

void memo_remember(Memo *memo, const char *key, const char *record);

/* Marks the key as the most recently used. */
void memo_touch(Memo *memo, const char *key);

void memo_forget(Memo *memo, const char *key);

/* Forgets the least recently used keys until about `bytes` are left. */
void memo_trim(Memo *memo, size_t bytes);

void memo_clear(Memo *memo);

#endif
