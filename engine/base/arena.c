#include "engine/base/arena.h"

#include <stdalign.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* Each allocation is a block of its own, so that sanitizers see its bounds. */
struct ArenaBlock {
    struct ArenaBlock *older;
    void (*release)(void *item);
    size_t count;
    size_t size;
    alignas(max_align_t) unsigned char items[];
};

void *arena_alloc_with(Arena *arena, size_t count, size_t size, void (*release)(void *item)) {
    if (size != 0 && count > (SIZE_MAX / 2) / size)
        abort();
    /* Only malloc has a fast path for small blocks, and only calloc leaves large ones untouched. */
    const size_t bytes = count * size;
    const bool small = bytes < 1024;
    struct ArenaBlock *block =
        small ? malloc(sizeof *block + bytes) : calloc(1, sizeof *block + bytes);
    if (!block)
        abort();
    if (small)
        memset(block->items, 0, bytes);
    block->older = arena->newest;
    block->release = release;
    block->count = count;
    block->size = size;
    arena->newest = block;
    return block->items;
}

void *arena_alloc(Arena *arena, size_t count, size_t size) {
    return arena_alloc_with(arena, count, size, NULL);
}

void *arena_copy(Arena *arena, const void *items, size_t count, size_t size) {
    void *copy = arena_alloc(arena, count, size);
    if (count > 0)
        memcpy(copy, items, count * size);
    return copy;
}

void arena_adopt(Arena *arena, Arena *source) {
    struct ArenaBlock **end = &source->newest;
    while (*end)
        end = &(*end)->older;
    *end = arena->newest;
    arena->newest = source->newest;
    source->newest = NULL;
}

void arena_clear(Arena *arena) {
    while (arena->newest) {
        struct ArenaBlock *block = arena->newest;
        arena->newest = block->older;
        for (size_t i = 0; block->release && i < block->count; i++)
            block->release(block->items + i * block->size);
        free(block);
    }
}

void *arena_make_room(Arena *arena, void *items, size_t count, size_t *capacity, size_t size) {
    if (count < *capacity)
        return items;
    *capacity = count < 4 ? 4 : 2 * count;
    void *larger = arena_alloc(arena, *capacity, size);
    if (count > 0)
        memcpy(larger, items, count * size);
    return larger;
}
