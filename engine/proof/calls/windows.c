/* A part of a run is needed only up to the horizon less the least that the other parts cost. That
 * is a problem of shortest paths, which is solved block by block from the root down. */
#include "engine/proof/calls/windows.h"

typedef struct {
    const Recurrences *system;
    Direction direction;
    int64_t *lengths;
    bool *waits;
    uint32_t *queue; /* a ring with a place for each unknown */
    size_t taken;
    size_t added;
    uint32_t block_start;
} Demand;

static void demand_length(Demand *demand, uint32_t unknown, int64_t length) {
    length = FLINT_MIN(length, demand->system->unknowns[unknown].most + 1);
    if (length <= demand->lengths[unknown])
        return;
    demand->lengths[unknown] = length;
    if (unknown >= demand->block_start && !demand->waits[unknown]) {
        demand->waits[unknown] = true;
        demand->queue[demand->added++ % demand->system->count] = unknown;
    }
}

static void pass_on(Demand *demand, uint32_t unknown) {
    const Recurrences *system = demand->system;
    const Recurrence *equation = &system->unknowns[unknown];
    for (size_t t = 0; t < terms_read(equation, demand->direction); t++) {
        const CostTerm *term = &system->terms[equation->first_term + t];
        const TermOffsets offsets = term_offsets(system, term);
        const int64_t span = demand->lengths[unknown] - offsets.own;
        if (span > 0) {
            demand_length(demand, term->first, offsets.first + span);
            demand_length(demand, term->second, offsets.second + span);
        }
    }
}

Windows windows_find(Arena *arena, const Recurrences *system, size_t horizon, Direction direction) {
    Arena scratch = {0};
    Windows windows = {.lengths = NEW(arena, int64_t, system->count)};
    Demand demand = {.system = system,
                     .direction = direction,
                     .lengths = windows.lengths,
                     .waits = NEW(&scratch, bool, system->count),
                     .queue = NEW(&scratch, uint32_t, system->count),
                     .block_start = UINT32_MAX};
    demand_length(&demand, system->root, (int64_t)horizon);
    const Blocks *blocks = &system->blocks;
    for (size_t b = blocks->count; b-- > 0;) {
        demand.block_start = blocks->starts[b];
        for (uint32_t u = blocks->starts[b + 1]; u-- > blocks->starts[b];)
            if (!demand.waits[u])
                pass_on(&demand, u);
        while (demand.taken < demand.added) {
            const uint32_t u = demand.queue[demand.taken++ % system->count];
            demand.waits[u] = false;
            pass_on(&demand, u);
        }
    }
    for (size_t u = 0; u < system->count; u++)
        windows.cells += (double)windows.lengths[u];
    arena_clear(&scratch);
    return windows;
}

Blocks windows_free_blocks(Arena *arena, const Recurrences *system, const Windows *windows,
                           size_t block, Direction direction) {
    const uint32_t start = system->blocks.starts[block];
    const uint32_t end = system->blocks.starts[block + 1];
    Digraph graph = {.arena = arena};
    for (uint32_t u = start; u < end; u++) {
        digraph_add_node(&graph);
        const Recurrence *equation = &system->unknowns[u];
        for (size_t t = 0; t < terms_read(equation, direction); t++) {
            const CostTerm *term = &system->terms[equation->first_term + t];
            const TermOffsets offsets = term_offsets(system, term);
            if (offsets.own >= windows->lengths[u])
                continue;
            if (term->first >= start && offsets.own == offsets.first)
                digraph_add_arc(&graph, term->first - start);
            if (term->second >= start && offsets.own == offsets.second)
                digraph_add_arc(&graph, term->second - start);
        }
    }
    return blocks_find(arena, &graph, end - start);
}
