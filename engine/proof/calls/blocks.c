/* Tarjan's algorithm, with a stack of its own. */
#include "engine/proof/calls/blocks.h"

#define PLACED UINT32_MAX

typedef struct {
    uint32_t node;
    uint32_t arc;    /* the next one to look at */
    uint32_t number; /* in the order of the search, from 1 */
    bool loops;      /* the node has an arc to itself */
} Visit;

typedef struct {
    const Digraph *graph;
    Blocks blocks;
    uint32_t *low; /* 0 before a node is met, and PLACED once it has a block */
    uint32_t *open;
    size_t open_count;
    Visit *visits;
    size_t height;
    uint32_t met;
} Tarjan;

static void enter(Tarjan *tarjan, uint32_t node) {
    tarjan->low[node] = ++tarjan->met;
    tarjan->open[tarjan->open_count++] = node;
    tarjan->visits[tarjan->height++] =
        (Visit){node, tarjan->graph->firsts.items[node], tarjan->met, false};
}

static void close_block(Tarjan *tarjan, const Visit *root) {
    Blocks *blocks = &tarjan->blocks;
    const uint32_t start = blocks->starts[blocks->count];
    uint32_t end = start;
    uint32_t node;
    do {
        node = tarjan->open[--tarjan->open_count];
        tarjan->low[node] = PLACED;
        blocks->nodes[end++] = node;
    } while (node != root->node);
    blocks->cyclic[blocks->count] = root->loops || end - start > 1;
    blocks->starts[++blocks->count] = end;
}

static void search_from(Tarjan *tarjan, uint32_t root) {
    const Digraph *graph = tarjan->graph;
    uint32_t *low = tarjan->low;
    enter(tarjan, root);
    while (tarjan->height > 0) {
        Visit *visit = &tarjan->visits[tarjan->height - 1];
        const bool is_last = visit->node + 1 == graph->firsts.count;
        if (visit->arc == (is_last ? graph->heads.count : graph->firsts.items[visit->node + 1])) {
            tarjan->height--;
            if (low[visit->node] == visit->number)
                close_block(tarjan, visit);
            continue;
        }
        /* An arc to a new node is looked at again once that node is done. */
        const uint32_t head = graph->heads.items[visit->arc];
        if (low[head] == 0) {
            enter(tarjan, head);
            continue;
        }
        visit->arc++;
        visit->loops |= head == visit->node;
        if (low[head] < low[visit->node])
            low[visit->node] = low[head];
    }
}

Blocks blocks_find(Arena *arena, const Digraph *graph, size_t roots) {
    const size_t count = graph->firsts.count;
    Arena scratch = {0};
    Tarjan tarjan = {.graph = graph,
                     .blocks = {.starts = NEW(arena, uint32_t, count + 1),
                                .nodes = NEW(arena, uint32_t, count),
                                .cyclic = NEW(arena, bool, count)},
                     .low = NEW(&scratch, uint32_t, count),
                     .open = NEW(&scratch, uint32_t, count),
                     .visits = NEW(&scratch, Visit, count)};
    for (uint32_t root = 0; root < roots; root++)
        if (tarjan.low[root] == 0)
            search_from(&tarjan, root);
    arena_clear(&scratch);
    return tarjan.blocks;
}
