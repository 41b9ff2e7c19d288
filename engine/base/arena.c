#include "engine/base/arena.h"

#include "engine/base/sanitized.h"

#include <stdalign.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* Allocations of up to SMALL bytes are cut from chunks, which double in size up to LARGEST_CHUNK,
 * so that an arena with little in it stays small. Under a sanitizer each allocation is a block of
 * its own, so that its bounds are seen. */
enum { SMALL = 256, LARGEST_CHUNK = 16 << 10 };

struct ArenaBlock {
    struct ArenaBlock *older;
    void (*release)(void *item);
    size_t count;
    size_t size;
    alignas(max_align_t) unsigned char items[];
};

static void *checked(void *memory) {
    if (!memory)
        abort();
    return memory;
}

static void *link_block(Arena *arena, struct ArenaBlock *block, size_t count, size_t size,
                        void (*release)(void *item)) {
    *block = (struct ArenaBlock){arena->newest, release, count, size};
    arena->newest = block;
    return block->items;
}

/* Zeroed memory from the arena's newest chunk, or else from a new one. */
static void *cut_from_chunk(Arena *arena, size_t bytes) {
    const size_t unit = alignof(max_align_t);
    const size_t rounded = bytes == 0 ? unit : (bytes + unit - 1) / unit * unit;
    if (rounded > arena->spare) {
        const size_t last = arena->chunk_bytes;
        arena->chunk_bytes = last == 0 ? 2 * SMALL : last < LARGEST_CHUNK ? 2 * last : last;
        struct ArenaBlock *chunk = checked(malloc(sizeof *chunk + arena->chunk_bytes));
        arena->next = link_block(arena, chunk, 1, arena->chunk_bytes, NULL);
        arena->spare = arena->chunk_bytes;
    }
    void *memory = memset(arena->next, 0, rounded);
    arena->next += rounded;
    arena->spare -= rounded;
    return memory;
}

/* Such a block is newer than its chunk, so it is released before the chunk is freed. */
static bool is_in_chunk(size_t count, size_t size) {
    return !SANITIZED && count * size <= SMALL;
}

void *arena_alloc_with(Arena *arena, size_t count, size_t size, void (*release)(void *item)) {
    if (size != 0 && count > (SIZE_MAX / 2) / size)
        abort();
    const bool in_chunk = is_in_chunk(count, size);
    if (in_chunk && !release)
        return cut_from_chunk(arena, count * size);
    const size_t bytes = sizeof(struct ArenaBlock) + count * size;
    struct ArenaBlock *block = in_chunk ? cut_from_chunk(arena, bytes) : checked(calloc(1, bytes));
    return link_block(arena, block, count, size, release);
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
    if (arena->newest) { /* otherwise the walk to the oldest block can be saved */
        while (*end)
            end = &(*end)->older;
        *end = arena->newest;
    }
    arena->newest = source->newest;
    *source = (Arena){0};
}

void arena_clear(Arena *arena) {
    while (arena->newest) {
        struct ArenaBlock *block = arena->newest;
        arena->newest = block->older;
        for (size_t i = 0; block->release && i < block->count; i++)
            block->release(block->items + i * block->size);
        if (!is_in_chunk(block->count, block->size))
            free(block);
    }
    *arena = (Arena){0};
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
