/* A mutator for JSON inputs. Changing bytes at random nearly always breaks the syntax, so most of
 * the time this changes one value and keeps the document well formed. */
#include "engine/truth/random.h"
#include "tests/fuzz/fuzz.h"

#include <string.h>

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t most);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most, unsigned seed);

/* A member of an object, or else an item of an array. */
typedef struct {
    json_t *parent;
    const char *key;
    size_t index;
    json_t *value;
} Slot;

/* A walk from the root, so that a short field is changed as often as a long proof. */
static Slot random_slot(Random *random, json_t *parent) {
    const size_t count = json_array_size(parent) + json_object_size(parent);
    if (count == 0)
        return (Slot){0};
    Slot slot = {.parent = parent, .index = random_below(random, count)};
    void *member = json_object_iter(parent);
    for (size_t i = 0; member && i < slot.index; i++)
        member = json_object_iter_next(parent, member);
    slot.key = json_object_iter_key(member);
    slot.value = member ? json_object_iter_value(member) : json_array_get(parent, slot.index);
    const Slot inner = random_below(random, 8) ? random_slot(random, slot.value) : (Slot){0};
    return inner.parent ? inner : slot;
}

static const char *changed_text(Arena *arena, const char *text) {
    enum { ROOM = 40 };
    const size_t length = strlen(text);
    char *copy = NEW(arena, char, length + ROOM + 1);
    memcpy(copy, text, length + 1);
    copy[LLVMFuzzerMutate((uint8_t *)copy, length, length + ROOM)] = '\0';
    return copy;
}

/* NULL where the new text is not UTF-8; Jansson then leaves the document alone. */
static json_t *changed_value(Arena *arena, Random *random, const json_t *value) {
    if (json_is_string(value))
        return json_string(changed_text(arena, json_string_value(value)));
    if (json_is_boolean(value))
        return json_boolean(json_is_false(value));
    const uint64_t step =
        random_below(random, 8) ? random_below(random, 5) - 2 : random_bits(random);
    const uint64_t sum = (uint64_t)json_integer_value(value) + step; /* it may wrap round */
    return json_integer((json_int_t)sum);
}

static void mutate(Arena *arena, Random *random, json_t *document) {
    enum { REMOVE, ADD, TRANSPLANT, KINDS = 8 };
    const Slot slot = random_slot(random, document);
    const uint64_t kind = random_below(random, KINDS);
    if (!slot.parent)
        return;
    if (kind == REMOVE && slot.key)
        json_object_del(slot.parent, slot.key);
    else if (kind == REMOVE)
        json_array_remove(slot.parent, slot.index);
    else if (kind == ADD && slot.key)
        json_object_set(slot.parent, changed_text(arena, slot.key), slot.value);
    else if (kind == ADD)
        json_array_insert(slot.parent, slot.index, slot.value);
    if (kind <= ADD)
        return;
    json_t *value = kind == TRANSPLANT ? json_deep_copy(random_slot(random, document).value)
                                       : changed_value(arena, random, slot.value);
    if (slot.key)
        json_object_set_new(slot.parent, slot.key, value);
    else
        json_array_set_new(slot.parent, slot.index, value);
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most, unsigned seed) {
    Random random = {seed};
    json_t *document = random_below(&random, 10) ? json_loadb((char *)data, size, 0, NULL) : NULL;
    if (!document)
        return LLVMFuzzerMutate(data, size, most);
    Arena arena = {0};
    char *text = NEW(&arena, char, most);
    mutate(&arena, &random, document);
    const size_t length = json_dumpb(document, text, most, JSON_COMPACT);
    if (length > 0 && length <= most) {
        memcpy(data, text, length);
        size = length;
    }
    json_decref(document);
    arena_clear(&arena);
    return size;
}
