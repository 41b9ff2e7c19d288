#include "engine/graph/outline.h"

#include "engine/graph/routines.h"

bool outline_shows(const Graph *graph, size_t location) {
    const Location *here = &graph->locations.items[location];
    return here->listed || here->call || here->kind == LOCATION_RETURN ||
           routine_begins_at(graph, location);
}

typedef LIST(Way) Ways;

static bool has_target(const Way *ways, size_t count, size_t target) {
    for (size_t i = 0; i < count; i++)
        if (ways[i].target == target)
            return true;
    return false;
}

/* Negations are moved into the single tests of a condition, so the last test on a way has the
 * outcome of the whole. */
static Way way_along(Way way, const Location *from, const Edge *edge, bool own) {
    const bool tests =
        from->kind == LOCATION_TEST || from->kind == LOCATION_PROB || from->kind == LOCATION_DEMON;
    if (tests && (own || from->edge_count > 1))
        way.positive = edge->positive;
    if (own && !poly_is_zero(edge->cost)) {
        way.cost = edge->cost;
        way.payer = way.target;
    }
    way.target = edge->target;
    return way;
}

Outline outline_of(Arena *arena, const Graph *graph, size_t location) {
    const Location *locations = graph->locations.items;
    const Statement *source = locations[location].source;
    Outline outline = {.plain = true};
    Ways open = {0};
    LIST_PUSH(arena, &open,
              (Way){.target = location, .cost = poly_zero(arena, graph->program->ring)});
    for (size_t i = 0; i < open.count; i++) {
        const Location *from = &locations[open.items[i].target];
        const bool own = from->source == source;
        outline.plain &= i == 0 || !own;
        outline.random |= own && (from->kind == LOCATION_SAMPLE || from->kind == LOCATION_PROB);
        outline.demonic |= own && (from->kind == LOCATION_CHOOSE || from->kind == LOCATION_DEMON);
        for (size_t e = 0; e < from->edge_count; e++) {
            const Way way = way_along(open.items[i], from, &from->edges[e], own);
            if (!outline_shows(graph, way.target)) {
                if (!has_target(open.items, open.count, way.target))
                    LIST_PUSH(arena, &open, way);
            } else if (!has_target(outline.ways.items, outline.ways.count, way.target)) {
                LIST_PUSH(arena, &outline.ways, way);
            }
        }
    }
    return outline;
}
