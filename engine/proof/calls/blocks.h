/* The strongly connected components of a directed graph, here called blocks. */
#ifndef TAILBOUND_PROOF_CALLS_BLOCKS_H
#define TAILBOUND_PROOF_CALLS_BLOCKS_H

#include "engine/base/arena.h"

#include <stdbool.h>
#include <stdint.h>

/* Start with `Digraph graph = {.arena = arena}`, and add each node followed by its arcs. */
typedef struct {
    Arena *arena;
    LIST(uint32_t) firsts; /* where each node's arcs begin */
    LIST(uint32_t) heads;
} Digraph;

static inline void digraph_add_node(Digraph *graph) {
    LIST_PUSH(graph->arena, &graph->firsts, (uint32_t)graph->heads.count);
}

static inline void digraph_add_arc(Digraph *graph, uint32_t head) {
    LIST_PUSH(graph->arena, &graph->heads, head);
}

/* Block b is nodes[starts[b]] up to, but without, nodes[starts[b + 1]]. No arc leads to a later
 * block, and within a block the nodes that the search met last stand first. */
typedef struct {
    size_t count;
    uint32_t *starts;
    uint32_t *nodes;
    bool *cyclic; /* for each block: it has an arc within itself */
} Blocks;

/* The blocks of all that can be reached from the first `roots` nodes. */
Blocks blocks_find(Arena *arena, const Digraph *graph, size_t roots);

#endif
