#include "engine/invariant/anchors.h"

#include "engine/graph/pieces.h"
#include "engine/graph/routines.h"

enum { MOST_PATHS = 4, MOST_DEGREE_FACTOR = 4, LONGEST_PATH = 40 };

/* The worst of the paths from the last anchors. */
typedef struct {
    size_t paths;
    size_t draws;
    size_t degree_factor;
    size_t length;
} Load;

static Load after_step(const Location *location, Load load) {
    load.draws += location_assigns(location) && location->kind != LOCATION_ASSIGN;
    load.length++;
    if (location->kind == LOCATION_ASSIGN)
        load.degree_factor *= FLINT_MAX(1, poly_degree(location->statement->value));
    return load;
}

static void mark_body(Arena *arena, bool *anchors, const Graph *graph, size_t head) {
    anchors[graph->locations.items[head].edges[0].target] = true;
    const Indices pieces = pieces_find(arena, graph, head);
    for (size_t i = 0; i < pieces.count; i++)
        anchors[pieces.items[i]] = true;
}

const bool *anchors_choose(Arena *arena, const Graph *graph, Claims claims, Indices wanted) {
    const size_t count = graph->locations.count;
    bool *anchors = NEW(arena, bool, count);
    Load *loads = NEW(arena, Load, count);
    anchors[0] = true;
    for (size_t i = 0; i < claims.count; i++)
        anchors[claims.items[i].location] = true;
    for (size_t i = 0; i < wanted.count; i++)
        anchors[wanted.items[i]] = true;
    for (size_t l = 0; l + 1 < count; l++) {
        const Location *location = &graph->locations.items[l];
        const Load next = after_step(location, loads[l]);
        anchors[l] |= routine_begins_at(graph, l) || location->kind == LOCATION_RETURN;
        anchors[l] |= location->loop_head || location_branches(location) ||
                      next.paths > MOST_PATHS || next.draws > graph->program->fresh_count ||
                      next.degree_factor > MOST_DEGREE_FACTOR || next.length > LONGEST_PATH;
        if (location->loop_head)
            mark_body(arena, anchors, graph, l);
        Load leaving = anchors[l] ? after_step(location, (Load){1, 0, 1, 0}) : next;
        if (location_receives(location))
            leaving.draws = varset_count(location_callee(graph, location)->outputs);
        for (size_t e = 0; e < location->edge_count; e++) {
            Load *load = &loads[location->edges[e].target];
            *load = (Load){load->paths + leaving.paths, FLINT_MAX(load->draws, leaving.draws),
                           FLINT_MAX(load->degree_factor, leaving.degree_factor),
                           FLINT_MAX(load->length, leaving.length)};
        }
    }
    return anchors;
}
