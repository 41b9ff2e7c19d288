#include "engine/proof/table/layers.h"

#include "engine/proof/table/cycle.h"

#include <math.h>

/* A stage is shared between the cores in tasks of about so many slots: some microseconds each. */
enum { TASK_SLOTS = 2048, MAX_TASKS = 64 };

/* The work of a stage, besides that of its slots; and that of a cycle's link. */
enum { STAGE_WORK = 16, LINK_WORK = 8 };

struct Layers {
    const Schedule *schedule;
    Direction direction;
    Threads *threads;
    int64_t *fuel;
    int64_t solver_fuel;
    LayerRing ring;
    size_t count;
    Cycle **cycles;
    double *inflow; /* scratch for a cycle */
    size_t from;    /* the slices of the stage under way, and how many tasks share them */
    size_t to;
    size_t tasks;
};

static uint64_t row_roundings(const Chain *chain, uint32_t node) {
    return chain->roundings + 2 * (uint64_t)chain->rows[node].count + 3;
}

static Cycle *prepare_cycle(Arena *arena, Layers *layers, size_t component) {
    const Schedule *schedule = layers->schedule;
    const Partition *components = &schedule->components;
    uint64_t roundings = 0;
    for (size_t i = components->starts[component]; i < components->starts[component + 1]; i++)
        roundings = FLINT_MAX(roundings, row_roundings(schedule->chain, components->nodes[i]));
    return cycle_new(arena, schedule->chain, components, component, roundings_margin(roundings),
                     &layers->solver_fuel);
}

Layers *layers_new(Arena *arena, const Schedule *schedule, Direction direction, Threads *threads,
                   int64_t *fuel) {
    const size_t size = schedule->depth * schedule->width;
    Layers *layers = NEW(arena, Layers, 1);
    *layers = (Layers){.schedule = schedule,
                       .direction = direction,
                       .threads = threads,
                       .ring = {NEW(arena, double, size), (int32_t)size, 0},
                       .cycles = NEW(arena, Cycle *, schedule->cycles.count),
                       .inflow = NEW(arena, double, schedule->chain->node_count)};
    layers->fuel = fuel;
    for (size_t i = 0; i < size; i++)
        layers->ring.values[i] = 1;
    for (size_t i = 0; i < schedule->cycles.count; i++)
        layers->cycles[i] = prepare_cycle(arena, layers, schedule->cycles.items[i]);
    return layers;
}

const double *layers_values(const Layers *layers, size_t lag) {
    assert(lag < layers->schedule->depth);
    const int32_t index = layers->ring.base - (int32_t)(lag * layers->schedule->width);
    return layers->ring.values + (index < 0 ? index + layers->ring.size : index);
}

/* The right side of a node's equation, from the values in the ring. */
static double next_value(const Layers *layers, uint32_t node) {
    const Schedule *schedule = layers->schedule;
    const bool chooses = schedule->chain->rows[node].kind == ROW_CHOICE;
    double result = 0;
    FOR_EACH_TRANSITION (transition, schedule->chain, node) {
        const double value = layers_values(
            layers, schedule->lags[transition->cost])[schedule->positions[transition->target]];
        if (chooses)
            result = value > result ? value : result;
        else if (layers->direction == BOUND_UPPER || transition->chance >= DIM)
            result += transition->chance * value;
    }
    return result;
}

/* The inequalities are those of entries.h, with the worst scheduler on both sides. A sum that is 0
 * may have underflowed, so an upper value of 0 does not pass. */
static bool confirm(const Layers *layers, uint32_t node) {
    const Schedule *schedule = layers->schedule;
    const bool upper = layers->direction == BOUND_UPPER;
    const double value = layers_values(layers, 0)[schedule->positions[node]];
    const double next = next_value(layers, node);
    if (!isfinite(value) || !isfinite(next) || value < 0)
        return false;
    if (schedule->chain->rows[node].kind == ROW_CHOICE)
        return upper ? value >= next : value <= next;
    const uint64_t roundings = row_roundings(schedule->chain, node);
    return upper ? value >= roundings_above(next, roundings)
                 : value == 0 || value < roundings_below(next, roundings);
}

/* Values that the solver proposes for a free cycle count only once they are confirmed. Otherwise
 * the cycle gets the bound that needs no proof. */
static void solve_cycle(Layers *layers, size_t index) {
    const Schedule *schedule = layers->schedule;
    const size_t component = schedule->cycles.items[index];
    const uint32_t *nodes = schedule->components.nodes + schedule->components.starts[component];
    const size_t count = components_size(&schedule->components, component);
    const bool upper = layers->direction == BOUND_UPPER;
    double *layer = layers->ring.values + layers->ring.base;
    for (size_t i = 0; i < count; i++)
        layer[schedule->positions[nodes[i]]] = 0;
    for (size_t i = 0; i < count; i++)
        layers->inflow[i] = next_value(layers, nodes[i]) + (upper ? FAINT : 0);
    const int64_t allowed = layers->solver_fuel = *layers->fuel / LINK_WORK;
    const double *proposed =
        cycle_enclose(layers->cycles[index], layers->inflow, SCHEDULER_WORST, layers->direction);
    *layers->fuel -= LINK_WORK * (allowed - layers->solver_fuel + STAGE_WORK);
    bool confirmed = proposed != NULL;
    for (size_t i = 0; confirmed && i < count; i++)
        layer[schedule->positions[nodes[i]]] = proposed[i];
    for (size_t i = 0; confirmed && i < count; i++)
        confirmed = confirm(layers, nodes[i]);
    for (size_t i = 0; !confirmed && i < count; i++)
        layer[schedule->positions[nodes[i]]] = upper;
}

static void run_task(void *context, size_t index) {
    const Layers *layers = context;
    const size_t count = layers->to - layers->from;
    slices_run(&layers->schedule->slices, layers->from + count * index / layers->tasks,
               layers->from + count * (index + 1) / layers->tasks, layers->ring);
}

static void run_slices(Layers *layers, size_t from, size_t to) {
    const RowSlices *slices = &layers->schedule->slices;
    const RowSlice *last = &slices->all.items[to - 1];
    const size_t tasks = (last->first + last->count - slices->all.items[from].first) / TASK_SLOTS;
    if (tasks < 2) {
        slices_run(slices, from, to, layers->ring);
        return;
    }
    layers->from = from;
    layers->to = to;
    layers->tasks = FLINT_MIN(tasks, MAX_TASKS);
    threads_run(layers->threads, layers->tasks, run_task, layers);
}

bool layers_advance(Layers *layers) {
    const Schedule *schedule = layers->schedule;
    if (layers->count == MAX_LAYERS || schedule->roundings > MAX_ROUNDINGS / (layers->count + 1))
        return false;
    layers->count++;
    LayerRing *ring = &layers->ring;
    ring->base += (int32_t)schedule->width;
    if (ring->base == ring->size)
        ring->base = 0;
    ring->values[ring->base + NODE_END] = 0;
    ring->values[ring->base + NODE_LOST] = layers->direction == BOUND_UPPER;
    Stage done = {0, 0};
    for (size_t i = 0; i < schedule->stages.count; i++) {
        const Stage stage = schedule->stages.items[i];
        if (done.slice_end < stage.slice_end)
            run_slices(layers, done.slice_end, stage.slice_end);
        for (size_t cycle = done.cycle_end; cycle < stage.cycle_end; cycle++)
            solve_cycle(layers, cycle);
        done = stage;
    }
    /* A slot whose values are scattered takes about three times as long as another. */
    *layers->fuel -=
        (int64_t)(LAYER_WORK + STAGE_WORK * schedule->stages.count +
                  LANES * schedule->slices.slots.count + 2 * schedule->slices.offsets.count);
    return true;
}

double layers_bound(const Layers *layers, double value, Direction direction) {
    const Schedule *schedule = layers->schedule;
    const uint64_t roundings = schedule->roundings * layers->count;
    if (direction == BOUND_UPPER)
        return roundings_above(value, roundings);
    return roundings_below(value - LAYER_ERROR, FLINT_MIN(roundings, MAX_ROUNDINGS - 1) + 1);
}
