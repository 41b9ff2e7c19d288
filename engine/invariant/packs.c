#include "engine/invariant/packs.h"

#include "engine/graph/flow.h"

/* groups[v] is the set that holds v. */
static void join(VarSet *groups, VarSet variables, size_t largest) {
    const size_t first = varset_next(variables, 0);
    FOR_EACH_VARIABLE (v, variables) {
        const VarSet both = varset_union(groups[first], groups[v]);
        if (varset_has(groups[first], v) || varset_count(both) > largest)
            continue;
        FOR_EACH_VARIABLE (w, both)
            groups[w] = both;
    }
}

static void join_compared(VarSet *groups, const Pred *pred, size_t largest) {
    if (pred->poly)
        join(groups, poly_variables(pred->poly), largest);
    for (size_t i = 0; i < pred->parts.count; i++)
        join_compared(groups, pred->parts.items[i], largest);
}

/* The variable that a location assigns, if that matters afterwards. */
static VarSet written(const Location *location, const VarSet *observed) {
    if (!location_assigns(location))
        return NO_VARIABLES;
    return varset_common(varset_with(NO_VARIABLES, location->statement->variable),
                         observed[location->edges[0].target]);
}

const Packs *packs_find(Arena *arena, const Graph *graph, const VarSet *observed, size_t largest) {
    const Location *locations = graph->locations.items;
    const size_t count = graph->program->variable_count;
    VarSet *groups = NEW(arena, VarSet, count);
    for (size_t v = 0; v < count; v++)
        groups[v] = varset_with(NO_VARIABLES, v);
    join_compared(groups, graph->initial, largest);
    for (size_t l = 0; l < graph->locations.count; l++)
        if (locations[l].edge_count > 0)
            join_compared(groups, locations[l].edges[0].guard, largest);
    for (size_t l = 0; l < graph->locations.count; l++)
        if (!varset_is_empty(written(&locations[l], observed)))
            join(groups, varset_union(written(&locations[l], observed), flow_reads(&locations[l])),
                 largest);
    for (size_t l = 0; l < graph->locations.count; l++) {
        if (!locations[l].loop_head)
            continue;
        VarSet changed = NO_VARIABLES;
        for (const size_t end = locations[l].loop_end; l + 1 < end; l++)
            changed = varset_union(changed, written(&locations[l + 1], observed));
        join(groups, changed, largest);
    }
    Packs *packs = NEW(arena, Packs, 1);
    packs->ring = graph->program->ring;
    for (size_t v = 0; v < count; v++) {
        const size_t first = varset_next(groups[v], 0);
        if (first == v)
            LIST_PUSH(arena, &packs->members, (Indices){0});
        packs->pack_of[v] = first == v ? packs->members.count - 1 : packs->pack_of[first];
        Indices *members = &packs->members.items[packs->pack_of[v]];
        packs->place_of[v] = members->count;
        LIST_PUSH(arena, members, v);
    }
    return packs;
}
