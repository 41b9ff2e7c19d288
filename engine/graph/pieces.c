#include "engine/graph/pieces.h"

enum { DEEPEST = 3, MOST_LOCATIONS = 120 };

static void descend(Arena *arena, Indices *pieces, const Graph *graph, size_t l, size_t depth) {
    const Location *location = &graph->locations.items[l];
    while (location->kind == LOCATION_SKIP)
        location = &graph->locations.items[location->edges[0].target];
    if (depth < DEEPEST && location->kind == LOCATION_TEST && !location->loop_head &&
        location_branches(location)) {
        for (size_t e = 0; e < location->edge_count; e++)
            descend(arena, pieces, graph, location->edges[e].target, depth + 1);
    } else if (l + 1 < graph->locations.count) {
        LIST_PUSH(arena, pieces, l);
    }
}

Indices pieces_find(Arena *arena, const Graph *graph, size_t head) {
    Indices pieces = {0};
    descend(arena, &pieces, graph, graph->locations.items[head].edges[0].target,
            graph->locations.count <= MOST_LOCATIONS ? 0 : DEEPEST);
    return pieces;
}
