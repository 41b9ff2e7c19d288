#include "engine/graph/routines.h"

#include <assert.h>

size_t routines_start(const Graph *graph) {
    return graph->routines.count > 0 ? graph->routines.items[0].entry : graph->locations.count - 1;
}

const Routine *routine_at(const Graph *graph, size_t location) {
    size_t low = 0;
    size_t high = graph->routines.count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        const Routine *routine = &graph->routines.items[middle];
        if (location < routine->entry)
            high = middle;
        else if (location > routine->exit)
            low = middle + 1;
        else
            return routine;
    }
    return NULL;
}

bool routine_begins_at(const Graph *graph, size_t location) {
    const Routine *routine = routine_at(graph, location);
    return routine && routine->entry == location;
}

const Routine *location_callee(const Graph *graph, const Location *location) {
    assert(location->call);
    return &graph->routines.items[location->call->callee];
}

bool location_receives(const Location *location) {
    return location->kind == LOCATION_RESUME && location->call->receives.count > 0;
}

VarSet location_writes(const Location *location) {
    if (location_assigns(location))
        return varset_with(NO_VARIABLES, location->statement->variable);
    VarSet writes = NO_VARIABLES;
    for (size_t i = 0; location_receives(location) && i < location->call->receives.count; i++)
        writes = varset_with(writes, location->call->receives.items[i].variable);
    return writes;
}

Bindings location_bindings(Arena *arena, const Ring *ring, const Location *location) {
    if (location->kind == LOCATION_CALL)
        return location->call->arguments;
    Bindings bindings = {0};
    if (location->kind == LOCATION_ASSIGN)
        LIST_PUSH(arena, &bindings,
                  (Binding){location->statement->variable, location->statement->value});
    for (size_t i = 0; location_receives(location) && i < location->call->receives.count; i++) {
        const Receipt receipt = location->call->receives.items[i];
        LIST_PUSH(arena, &bindings,
                  (Binding){receipt.variable, poly_variable(arena, ring, receipt.source)});
    }
    return bindings;
}

VarSet call_reads(const CallSite *call) {
    VarSet reads = NO_VARIABLES;
    for (size_t i = 0; i < call->arguments.count; i++)
        if (!poly_is_constant(call->arguments.items[i].value))
            reads = varset_union(reads, poly_variables(call->arguments.items[i].value));
    return reads;
}

VarSet call_outputs_for(const CallSite *call, VarSet variables) {
    VarSet outputs = NO_VARIABLES;
    for (size_t i = 0; i < call->receives.count; i++)
        if (varset_has(variables, call->receives.items[i].variable))
            outputs = varset_with(outputs, call->receives.items[i].source);
    return outputs;
}

bool routine_shows(const Routine *routine, VarSet variables) {
    return varset_within(variables, varset_union(routine->outputs, routine->kept));
}

const size_t *routines_reversed(Arena *arena, const Graph *graph) {
    const size_t count = graph->locations.count;
    size_t *order = NEW(arena, size_t, count);
    size_t placed = 0;
    for (size_t r = graph->routines.count; r-- > 0;)
        for (size_t l = graph->routines.items[r].entry; l <= graph->routines.items[r].exit; l++)
            order[placed++] = l;
    for (size_t l = 0; l < routines_start(graph); l++)
        order[placed++] = l;
    assert(placed == count - 1);
    order[placed] = count - 1;
    return order;
}
