/* Every table holds valid bounds for its layer at all times, and a sweep makes valid bounds from
 * valid ones. So it does not matter for soundness when the sweeps stop. */
#include "engine/proof/grid/layers.h"

#include "engine/proof/grid/average.h"
#include "engine/proof/grid/sweep.h"

#include <string.h>

/* A layer that depends on itself is swept until it gains less than this part. What is left adds up
 * over the layers, of which a clock has only one. */
static const double GAIN_OF_LAYER = 1e-7;
static const double GAIN_OF_CLOCK = 3e-5;

typedef struct {
    Recursion *recursion;
    Sweeper sweeper;
    Plane **tables;    /* for each station, its latest layers in turn */
    LeafBound *leaves; /* scratch */
    double sweep_work;
} Layers;

static size_t most_room(const Atlas *atlas) {
    size_t room = 0;
    for (size_t s = 0; s < atlas->count; s++)
        room = FLINT_MAX(room, sweep_room(atlas, &atlas->sheets[s]));
    return room;
}

/* No more layers are kept than are computed. */
static size_t depth_of(const Recursion *recursion, size_t s) {
    const size_t depth = recursion->schedule->depths[s];
    return depth < recursion->layers ? depth : recursion->layers;
}

double recursion_bytes(const Recursion *recursion) {
    const Atlas *atlas = recursion->atlas;
    double planes = (double)most_room(atlas);
    for (size_t s = 0; s < atlas->count; s++)
        planes += (double)depth_of(recursion, s) * (double)sheet_cells(&atlas->sheets[s]);
    return planes * sizeof(Plane);
}

double recursion_points(const Recursion *recursion) {
    if (recursion->atlas->witness->period)
        return 0;
    const Axis *axis = &recursion->atlas->sheets[0].axes[0];
    return (double)axis->size * (axis->lattice ? 1 : POINTS_PER_CELL);
}

/* Aligned, so that no plane lies across two lines of the cache. */
static Plane *planes_new(Arena *arena, size_t count, double value) {
    char *bytes = arena_alloc(arena, count + 1, sizeof(Plane));
    Plane *planes = (Plane *)(void *)(bytes + sizeof(Plane) - (uintptr_t)bytes % sizeof(Plane));
    for (size_t i = 0; value != 0 && i < count; i++)
        planes[i] = FLAT(value);
    return planes;
}

static Plane *table_of(const Layers *layers, size_t s, size_t layer) {
    const Recursion *recursion = layers->recursion;
    return layers->tables[s] +
           layer % depth_of(recursion, s) * sheet_cells(&recursion->atlas->sheets[s]);
}

static bool sweep_station(Layers *layers, size_t s, size_t layer) {
    const Sheet *sheet = &layers->recursion->atlas->sheets[s];
    for (size_t i = 0; i < sheet->tree.leaves.count; i++) {
        const TreeStep *leaf = sheet->tree.leaves.items[i];
        const size_t lag = layers->recursion->schedule->lags[s][i];
        if (leaf->kind == TREE_LATE || lag > layer)
            layers->leaves[i] = (LeafBound){.constant = CERTAIN};
        else if (leaf->kind == TREE_END)
            layers->leaves[i] = (LeafBound){.constant = 0};
        else
            layers->leaves[i] = (LeafBound){.planes = table_of(layers, leaf->station, layer - lag)};
    }
    return sweep_sheet(&layers->sweeper, table_of(layers, s, layer), sheet, layers->leaves);
}

/* The tail does not rise with the deadline. So a layer that reads itself starts from the one before
 * it from above, and from 0 from below. */
static void restart(Layers *layers, size_t layer) {
    const Atlas *atlas = layers->recursion->atlas;
    for (size_t s = 0; s < atlas->count; s++) {
        const size_t bytes = sheet_cells(&atlas->sheets[s]) * sizeof(Plane);
        if (layers->sweeper.side == SIDE_UPPER)
            memmove(table_of(layers, s, layer), table_of(layers, s, layer - 1), bytes);
        else
            memset(table_of(layers, s, layer), 0, bytes);
    }
}

static void compute_layer(Layers *layers, size_t layer) {
    Recursion *recursion = layers->recursion;
    const GridSchedule *schedule = recursion->schedule;
    if (schedule->cyclic && layer > 0)
        restart(layers, layer);
    bool gains = false;
    do {
        gains = false;
        for (size_t i = 0; i < schedule->order.count; i++)
            gains |= sweep_station(layers, schedule->order.items[i], layer);
        recursion->work += layers->sweep_work;
        recursion->exhausted = recursion->work > recursion->atlas->witness->work;
    } while (gains && !recursion->exhausted);
}

static void record(Recursion *recursion, const Plane *plane, size_t lane, double t) {
    Plane value;
    plane_at(&value, plane, lane, t);
    plane_round(&value, plane_margin(0) * (*plane)[0], side_sign(recursion->side));
    LIST_PUSH(&recursion->arena, &recursion->tails, value[0] / CERTAIN);
}

/* A cell holds its low edge, but the deadline 0 is not covered. */
static void record_clock(Recursion *recursion, const Plane *planes) {
    const Axis *axis = &recursion->atlas->sheets[0].axes[0];
    for (uint32_t cell = 1; cell + 1 < axis->size; cell++) {
        if (axis->lattice)
            record(recursion, &planes[cell], 0, 0);
        for (size_t k = cell == 1 ? 1 : 0; !axis->lattice && k < POINTS_PER_CELL; k++)
            record(recursion, &planes[cell], axis->lane, 2 * (double)k / POINTS_PER_CELL - 1);
    }
}

static double worst_of(const Layers *layers, size_t layer) {
    const Atlas *atlas = layers->recursion->atlas;
    double worst = atlas->escapes ? CERTAIN : 0;
    for (size_t s = 0; s < atlas->count; s++) {
        const Sheet *sheet = &atlas->sheets[s];
        for (size_t l = 0; l < sheet->line_count; l++) {
            const Plane *planes = table_of(layers, s, layer) + l * sheet_length(sheet);
            for (uint32_t i = sheet->lines[l].before.from; i < sheet->lines[l].before.to; i++)
                worst = larger(worst, plane_extreme(&planes[i], ABOVE));
        }
    }
    return worst / CERTAIN;
}

void recursion_run(Recursion *recursion) {
    const Atlas *atlas = recursion->atlas;
    const GridWitness *witness = atlas->witness;
    Arena scratch = {0};
    Layers layers = {.recursion = recursion,
                     .sweeper = {.atlas = atlas,
                                 .side = recursion->side,
                                 .scratch = planes_new(&scratch, most_room(atlas), 0),
                                 .improves = recursion->schedule->cyclic,
                                 .relative_gain = witness->period ? GAIN_OF_LAYER : GAIN_OF_CLOCK},
                     .tables = NEW(&scratch, Plane *, atlas->count)};
    layers.sweeper.absolute_gain = layers.sweeper.relative_gain * witness->floor * CERTAIN;
    size_t most_leaves = 0;
    for (size_t s = 0; s < atlas->count; s++) {
        const Sheet *sheet = &atlas->sheets[s];
        layers.tables[s] = planes_new(&scratch, depth_of(recursion, s) * sheet_cells(sheet),
                                      plane_trivial(side_sign(recursion->side)));
        layers.sweep_work += sweep_work(atlas, sheet);
        layers.sweep_work += recursion->schedule->cyclic ? 1.5 * (double)sheet_cells(sheet) : 0;
        most_leaves = FLINT_MAX(most_leaves, sheet->tree.leaves.count);
    }
    layers.leaves = NEW(&scratch, LeafBound, most_leaves);
    recursion->work = atlas->work + recursion_bytes(recursion) / 4;
    size_t layer = 0;
    for (;; layer++) {
        compute_layer(&layers, layer);
        if (witness->period)
            record(recursion, table_of(&layers, 0, layer), 0, 0);
        else
            record_clock(recursion, table_of(&layers, 0, layer));
        if (layer + 1 == recursion->layers || recursion->exhausted ||
            recursion->tails.items[recursion->tails.count - 1] <= witness->floor)
            break;
    }
    recursion->worst = worst_of(&layers, layer);
    arena_clear(&scratch);
}
