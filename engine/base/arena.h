/* Memory that is released all at once. This is the one place that allocates. */
#ifndef TAILBOUND_BASE_ARENA_H
#define TAILBOUND_BASE_ARENA_H

#include <stddef.h>

/* `Arena arena = {0}` is an empty arena. A function that takes an arena returns objects that the
 * arena owns: they live until arena_clear and are never freed one by one. */
typedef struct {
    struct ArenaBlock *newest;
    unsigned char *next; /* of the `spare` bytes in the newest chunk, which has `chunk_bytes` */
    size_t spare, chunk_bytes;
} Arena;

/* Zeroed memory; never NULL. Like GMP and FLINT it aborts when memory runs out, which is why the
 * shell does all heavy work in a process of its own. */
void *arena_alloc(Arena *arena, size_t count, size_t size);

/* As arena_alloc; arena_clear calls `release` on each of the `count` items first. */
void *arena_alloc_with(Arena *arena, size_t count, size_t size, void (*release)(void *item));

void *arena_copy(Arena *arena, const void *items, size_t count, size_t size);

/* Moves everything that `source` owns to `arena`, and leaves `source` empty. */
void arena_adopt(Arena *arena, Arena *source);

/* Releases everything, newest first. The arena is then empty and can be used again. */
void arena_clear(Arena *arena);

/* Returns `items`, or a larger copy of it, with room for one more item. For LIST_PUSH. */
void *arena_make_room(Arena *arena, void *items, size_t count, size_t *capacity, size_t size);

#define NEW(arena, Type, count) ((Type *)arena_alloc((arena), (count), sizeof(Type)))

/* A growing array in an arena; all zeros is the empty list. Pushing may move the items. */
#define LIST(Type)                                                                                 \
    struct {                                                                                       \
        Type *items; /* NOLINT(bugprone-macro-parentheses): a type takes no parentheses */         \
        size_t count;                                                                              \
        size_t capacity;                                                                           \
    }

/* The value must not itself push to the list. */
#define LIST_PUSH(arena, list, ...)                                                                \
    ((list)->items = arena_make_room((arena), (list)->items, (list)->count, &(list)->capacity,     \
                                     sizeof *(list)->items),                                       \
     (list)->items[(list)->count] = (__VA_ARGS__), (void)(list)->count++)

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

#endif
