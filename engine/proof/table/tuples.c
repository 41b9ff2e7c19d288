#include "engine/proof/table/tuples.h"

#include <assert.h>
#include <stdbool.h>

static uint32_t hash_of(const int64_t *words, size_t length) {
    uint64_t hash = length;
    for (size_t i = 0; i < length; i++) {
        hash = (hash ^ (uint64_t)words[i]) * UINT64_C(0x9e3779b97f4a7c15);
        hash ^= hash >> 29;
    }
    return (uint32_t)((hash * UINT64_C(0xbf58476d1ce4e5b9)) >> 32);
}

/* A hash picks its slot by its high bits, so doubling the slots reads and writes them in order. */
static size_t home_of(const Tuples *tuples, uint32_t hash) {
    return (size_t)(((uint64_t)hash * tuples->slot_count) >> 32);
}

static void double_slots(Tuples *tuples) {
    const uint64_t *old = tuples->slots;
    const size_t old_count = tuples->slot_count;
    tuples->slot_count = old_count == 0 ? 64 : 2 * old_count;
    tuples->slots = NEW(tuples->arena, uint64_t, tuples->slot_count);
    for (size_t i = 0; i < old_count; i++) {
        if (old[i] == 0)
            continue;
        size_t at = home_of(tuples, (uint32_t)(old[i] >> 32));
        while (tuples->slots[at] != 0)
            at = (at + 1) & (tuples->slot_count - 1);
        tuples->slots[at] = old[i];
    }
}

static bool is_same(const int64_t *kept, const int64_t *words, size_t length) {
    bool same = kept[-1] == (int64_t)length;
    for (size_t i = 0; same && i < length; i++)
        same = kept[i] == words[i];
    return same;
}

uint32_t tuples_intern(Tuples *tuples, const int64_t *words, size_t length) {
    assert(tuples->count < INT32_MAX);
    if (2 * tuples->count >= tuples->slot_count)
        double_slots(tuples);
    const uint32_t hash = hash_of(words, length);
    size_t at = home_of(tuples, hash);
    for (; tuples->slots[at] != 0; at = (at + 1) & (tuples->slot_count - 1)) {
        const uint32_t number = (uint32_t)tuples->slots[at] - 1;
        if (tuples->slots[at] >> 32 == hash && is_same(tuples_get(tuples, number), words, length))
            return number;
    }
    LIST_PUSH(tuples->arena, &tuples->starts, tuples->words.count);
    LIST_PUSH(tuples->arena, &tuples->words, (int64_t)length);
    for (size_t i = 0; i < length; i++)
        LIST_PUSH(tuples->arena, &tuples->words, words[i]);
    tuples->count++;
    tuples->slots[at] = (uint64_t)hash << 32 | tuples->count;
    return (uint32_t)tuples->count - 1;
}
