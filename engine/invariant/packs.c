#include "engine/invariant/packs.h"

#include "engine/graph/flow.h"
#include "engine/graph/routines.h"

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
    return varset_common(location_writes(location), observed[location->edges[0].target]);
}

/* A parameter goes with its argument, and a variable with the output that it receives. */
static void join_passed(VarSet *groups, const CallSite *call, const VarSet *observed,
                        size_t largest) {
    for (size_t i = 0; i < call->arguments.count; i++) {
        const Binding *binding = &call->arguments.items[i];
        if (varset_has(observed[call->entry], binding->variable))
            join(groups, varset_with(poly_variables(binding->value), binding->variable), largest);
    }
    for (size_t i = 0; i < call->receives.count; i++) {
        const Receipt receipt = call->receives.items[i];
        if (varset_has(observed[call->exit], receipt.source))
            join(groups, varset_with(varset_with(NO_VARIABLES, receipt.source), receipt.variable),
                 largest);
    }
}

const Packs *packs_extend(Arena *arena, const Packs *packs, Indices variables, size_t first) {
    Packs *wider = arena_copy(arena, packs, 1, sizeof *packs);
    wider->members.items =
        arena_copy(arena, packs->members.items, packs->members.count, sizeof(Indices));
    for (size_t i = 0; i < variables.count; i++) {
        const size_t pack = packs->pack_of[variables.items[i]];
        Indices *members = &wider->members.items[pack];
        members->capacity = 0; /* so that the push copies the items */
        wider->pack_of[first + i] = pack;
        wider->place_of[first + i] = members->count;
        LIST_PUSH(arena, members, first + i);
    }
    return wider;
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
    for (size_t l = 0; l < graph->locations.count; l++)
        if (locations[l].kind == LOCATION_CALL)
            join_passed(groups, locations[l].call, observed, largest);
    for (size_t r = 0; r < graph->routines.count; r++) {
        join(groups, observed[graph->routines.items[r].exit], largest);
        join(groups, observed[graph->routines.items[r].entry], largest);
    }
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
