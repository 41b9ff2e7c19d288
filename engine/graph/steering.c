#include "engine/graph/steering.h"

#include "engine/graph/flow.h"

/* Whether it has a cost without a fixed limit, jumps, or assigns a variable that is needed. */
static bool steers(const Statement *statement, VarSet needed) {
    if (statement->kind == STATEMENT_WHILE || statement->kind == STATEMENT_REFUTE ||
        statement->kind == STATEMENT_LEAVE)
        return true;
    if (statement->kind == STATEMENT_TICK)
        return !poly_is_constant(statement->value);
    if (statement->kind >= STATEMENT_ASSIGN && statement->kind <= STATEMENT_FLOOR)
        return varset_has(needed, statement->variable);
    const bool group = statement->kind == STATEMENT_GROUP || statement->kind == STATEMENT_CALL;
    const Block blocks[] = {group ? statement->setup : statement->body,
                            group ? statement->core : statement->otherwise};
    for (size_t b = 0; b < COUNT_OF(blocks); b++)
        for (size_t i = 0; i < blocks[b].count; i++)
            if (steers(blocks[b].items[i], needed))
                return true;
    return false;
}

/* Gives each test that is seen to steer its guard back. Returns how many those are. */
static size_t restore_tests(Graph *coarse, const Graph *graph) {
    Location *locations = coarse->locations.items;
    VarSet of_loops = NO_VARIABLES;
    size_t restored = 0;
    flow_analyse(coarse);
    for (size_t l = 0; l < graph->locations.count; l++) {
        const Location *location = &graph->locations.items[l];
        of_loops = location->outermost ? NO_VARIABLES : of_loops;
        of_loops = location->loop_head ? varset_union(of_loops, locations[l].live) : of_loops;
        if (locations[l].kind == location->kind || !steers(location->statement, of_loops))
            continue;
        locations[l] = *location;
        restored++;
    }
    return restored;
}

const Graph *steering_graph(Arena *arena, const Graph *graph) {
    if (graph->routines.count > 0)
        return NULL;
    Graph *coarse = arena_copy(arena, graph, 1, sizeof *graph);
    Location *locations =
        arena_copy(arena, graph->locations.items, graph->locations.count, sizeof *locations);
    coarse->locations.items = locations;
    size_t blind = 0;
    for (size_t l = 0; l < graph->locations.count; l++) {
        if (locations[l].kind != LOCATION_TEST)
            continue;
        locations[l].kind = LOCATION_DEMON;
        locations[l].edges[0].guard = locations[l].edges[1].guard = &PRED_TRUE;
        blind++;
    }
    for (size_t restored = 1; restored > 0 && blind > 0; blind -= restored)
        restored = restore_tests(coarse, graph);
    return blind > 0 ? coarse : NULL;
}
