#include "engine/proof/table/schedule.h"

#include <stdlib.h>

/* A row with more transitions has a slice of its own. */
enum { WIDE_ROW = 24 };

typedef enum { SHAPE_SUM, SHAPE_PICK, SHAPE_WIDE, SHAPE_CYCLE, SHAPE_COUNT } Shape;

/* Nodes are sorted by their group, and then by their values, so that neighbours stand together. */
typedef struct {
    uint64_t group; /* its stage times SHAPE_COUNT, plus its shape */
    const Value *key;
    uint32_t length;
    uint32_t node;
} Seat;

static int compare_seats(const void *left, const void *right) {
    const Seat *a = left;
    const Seat *b = right;
    if (a->group != b->group)
        return a->group < b->group ? -1 : 1;
    /* A key begins with its place, and keys of one place are equally long. */
    for (size_t i = 0; i < a->length; i++)
        if (a->key[i] != b->key[i])
            return a->key[i] < b->key[i] ? -1 : 1;
    return 0;
}

static int compare_reads(const void *left, const void *right) {
    const Read *a = left;
    const Read *b = right;
    if (a->offset != b->offset)
        return a->offset < b->offset ? -1 : 1;
    return (a->chance > b->chance) - (a->chance < b->chance);
}

static Shape shape_of(const Schedule *schedule, size_t component, uint32_t node) {
    const Row *row = &schedule->chain->rows[node];
    if (components_have_cycle(&schedule->components, schedule->chain, component))
        return SHAPE_CYCLE;
    if (row->count > WIDE_ROW)
        return SHAPE_WIDE;
    return row->kind == ROW_CHOICE ? SHAPE_PICK : SHAPE_SUM;
}

/* Puts each component one stage after the last that it reads, and counts the roundings on the way.
 * A choice rounds nothing, and a cycle's values are rounded outward by themselves. */
static size_t find_seats(Seat *seats, Schedule *schedule, const States *states) {
    const Chain *chain = schedule->chain;
    const Partition *components = &schedule->components;
    Arena scratch = {0};
    uint32_t *stages = NEW(&scratch, uint32_t, components->count);
    uint64_t *roundings = NEW(&scratch, uint64_t, components->count);
    size_t count = 0;
    for (size_t c = 0; c < components->count; c++) {
        const uint32_t *nodes = components->nodes + components->starts[c];
        for (size_t i = 0; i < components_size(components, c); i++) {
            FOR_EACH_TRANSITION (transition, chain, nodes[i]) {
                const uint32_t read = components->of[transition->target];
                if (schedule->lags[transition->cost] > 0 || read == NO_COMPONENT || read == c)
                    continue;
                stages[c] = FLINT_MAX(stages[c], stages[read] + 1);
                roundings[c] = FLINT_MAX(roundings[c], roundings[read]);
            }
        }
        const Shape shape = shape_of(schedule, c, nodes[0]);
        if (shape != SHAPE_CYCLE && chain->rows[nodes[0]].kind == ROW_CHANCE)
            roundings[c] += chain->roundings + chain->rows[nodes[0]].count + LANES + 1;
        schedule->roundings = FLINT_MAX(schedule->roundings, roundings[c]);
        for (size_t i = 0; i < components_size(components, c); i++) {
            const size_t length = states_variables(states, states_place(states, nodes[i]))->count;
            seats[count++] = (Seat){(uint64_t)stages[c] * SHAPE_COUNT + shape,
                                    tuples_get(&states->keys, nodes[i] - NODE_START),
                                    1 + (uint32_t)length, nodes[i]};
        }
    }
    arena_clear(&scratch);
    return count;
}

/* How many of the seats, from the first on, share a slice. */
static size_t slice_length(const Seat *seats, size_t count) {
    const bool shared = seats[0].group % SHAPE_COUNT < SHAPE_WIDE;
    size_t length = 1;
    while (shared && length < LANES && length < count && seats[length].group == seats[0].group)
        length++;
    return length;
}

static void assign_positions(Schedule *schedule, const Seat *seats, size_t count) {
    for (size_t node = NODE_LOST; node < schedule->chain->node_count; node++)
        schedule->positions[node] = NODE_LOST;
    schedule->width = NODE_START;
    for (size_t i = 0; i < count;) {
        const size_t length = slice_length(seats + i, count - i);
        for (size_t lane = 0; lane < length; lane++)
            schedule->positions[seats[i + lane].node] = (uint32_t)(schedule->width + lane);
        schedule->width += length > 1 ? LANES : 1;
        i += length;
    }
}

typedef LIST(Read) ReadList;

static Reads reads_of(Arena *arena, ReadList *list, const Schedule *schedule, uint32_t node) {
    list->count = 0;
    bool ordered = true;
    FOR_EACH_TRANSITION (transition, schedule->chain, node) {
        const int32_t back = (int32_t)(schedule->lags[transition->cost] * schedule->width);
        const Read read = {(int32_t)schedule->positions[transition->target] - back,
                           transition->chance};
        ordered &= list->count == 0 || list->items[list->count - 1].offset < read.offset;
        LIST_PUSH(arena, list, read);
    }
    if (!ordered)
        qsort(list->items, list->count, sizeof(Read), compare_reads);
    return (Reads){list->items, list->count};
}

static void add_stages(Arena *arena, Schedule *schedule, const Seat *seats, size_t count) {
    Arena scratch = {0};
    ReadList lists[LANES] = {{0}};
    schedule->slices = (RowSlices){.width = (int32_t)schedule->width, .patterns.arena = arena};
    for (size_t i = 0; i < count;) {
        const size_t length = slice_length(seats + i, count - i);
        const Seat seat = seats[i];
        if (seat.group % SHAPE_COUNT != SHAPE_CYCLE) {
            Reads rows[LANES];
            for (size_t lane = 0; lane < length; lane++)
                rows[lane] = reads_of(&scratch, &lists[lane], schedule, seats[i + lane].node);
            const RowSlice slice = {.position = schedule->positions[seat.node],
                                    .wide = length == 1,
                                    .chooses = schedule->chain->rows[seat.node].kind == ROW_CHOICE};
            slices_add(&schedule->slices, slice, rows, length);
        } else if (schedule->components.rank[seat.node] == 0) {
            LIST_PUSH(arena, &schedule->cycles, schedule->components.of[seat.node]);
        }
        i += length;
        if (i == count || seats[i].group / SHAPE_COUNT != seat.group / SHAPE_COUNT)
            LIST_PUSH(arena, &schedule->stages,
                      (Stage){schedule->slices.all.count, schedule->cycles.count});
    }
    arena_clear(&scratch);
}

const Schedule *schedule_new(Arena *arena, const Table *table, const uint32_t *lags) {
    const Chain *chain = table_chain(table);
    assert(lags[0] == 0);
    Schedule *schedule = NEW(arena, Schedule, 1);
    *schedule = (Schedule){.chain = chain,
                           .lags = lags,
                           .depth = 1,
                           .positions = NEW(arena, uint32_t, chain->node_count)};
    bool *is_free = NEW(arena, bool, chain->cost_count);
    for (size_t i = 0; i < chain->cost_count; i++) {
        is_free[i] = lags[i] == 0;
        schedule->depth = FLINT_MAX(schedule->depth, (size_t)lags[i] + 1);
    }
    schedule->components = components_find(arena, chain, is_free);
    Arena scratch = {0};
    Seat *seats = NEW(&scratch, Seat, chain->node_count);
    const size_t count = find_seats(seats, schedule, table_states(table));
    qsort(seats, count, sizeof *seats, compare_seats);
    assign_positions(schedule, seats, count);
    const bool fits = schedule->width <= MAX_RING / schedule->depth;
    if (fits)
        add_stages(arena, schedule, seats, count);
    arena_clear(&scratch);
    return fits ? schedule : NULL;
}
