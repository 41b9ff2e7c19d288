/* Sets of short tuples of words, numbered in the order of their arrival. */
#ifndef TAILBOUND_PROOF_TABLE_TUPLES_H
#define TAILBOUND_PROOF_TABLE_TUPLES_H

#include "engine/base/arena.h"

#include <stdint.h>

/* Start with `Tuples tuples = {.arena = arena}`. */
typedef struct {
    Arena *arena;
    size_t count;
    LIST(int64_t) words; /* each tuple's length, and then its words */
    LIST(size_t) starts; /* where each tuple is among the words */
    uint64_t *slots;     /* half of a tuple's hash << 32 | 1 + its number; or 0 */
    size_t slot_count;
} Tuples;

/* The number of the tuple, which is the old count if it is new. */
uint32_t tuples_intern(Tuples *tuples, const int64_t *words, size_t length);

/* The words of a tuple. They stay where they are until the arena is cleared. */
static inline const int64_t *tuples_get(const Tuples *tuples, size_t number) {
    return tuples->words.items + tuples->starts.items[number] + 1;
}

#endif
