#include "engine/proof/table/states.h"

bool states_init(Arena *arena, States *states, const Graph *graph, bool wary, Caps caps,
                 Error *error) {
    const size_t count = graph->program->variable_count;
    *states = (States){.values.tuples.arena = arena,
                       .keys.arena = arena,
                       .caps = NEW(arena, const Cap *, count),
                       .rays = NEW(arena, Value, count),
                       .key = NEW(arena, int64_t, count + 1)};
    if (graph->routines.count > 0)
        return FAIL(error, NOWHERE, "a table of states does not follow recursive calls");
    if (!steps_prepare(arena, &states->steps, &states->values, graph, wary, error))
        return false;
    for (size_t i = 0; i < caps.count; i++) {
        const Cap *cap = arena_copy(arena, &caps.items[i], 1, sizeof *cap);
        assert(cap->variable < count);
        states->caps[cap->variable] = cap;
        states->rays[cap->variable] =
            value_of(&states->values, cap->upward ? EXTENT_AT_LEAST : EXTENT_AT_MOST,
                     rational_of(arena, cap->end));
    }
    return states_number(states, (Place){0, PHASE_AT}, states->steps.start) == NODE_START ||
           FAIL(error, NOWHERE, "an input has too many digits for a table");
}

const Indices *states_variables(const States *states, Place place) {
    const Step *step = &states->steps.steps[place.location];
    if (place.phase == PHASE_AT)
        return &step->listed;
    const size_t edge = place.phase > PHASE_BLOCK ? 0 : place.phase - PHASE_EDGE;
    return &states->steps.steps[step->location->edges[edge].target].listed;
}

Value states_cap(States *states, size_t variable, Value value) {
    const Cap *cap = states->caps[variable];
    if (!cap)
        return value;
    if (!value_is_small(value))
        return value_widen(&states->values, value, states->rays[variable]);
    const bool within = cap->upward ? value >= cap->end : value <= cap->end;
    return within ? states->rays[variable] : value;
}

uint32_t states_number(States *states, Place place, const Value *state) {
    const Indices *variables = states_variables(states, place);
    const size_t drawn =
        place.phase > PHASE_BLOCK ? states->steps.steps[place.location].variable : SIZE_MAX;
    states->key[0] = (int64_t)(place.location * PHASE_COUNT + place.phase);
    for (size_t i = 0; i < variables->count; i++) {
        const size_t v = variables->items[i];
        const Value value = v == drawn ? state[v] : states_cap(states, v, state[v]);
        if (!value_is_small(value) && value != states->rays[v] &&
            value_extent(&states->values, value) != EXTENT_POINT)
            return NODE_LOST;
        states->key[1 + i] = value;
    }
    return NODE_START + tuples_intern(&states->keys, states->key, 1 + variables->count);
}

Place states_place(const States *states, size_t node) {
    const size_t word = (size_t)tuples_get(&states->keys, node - NODE_START)[0];
    return (Place){word / PHASE_COUNT, word % PHASE_COUNT};
}

const Value *states_values(const States *states, size_t node) {
    return tuples_get(&states->keys, node - NODE_START) + 1;
}

Place states_unpack(Value *state, const States *states, size_t node) {
    const Place place = states_place(states, node);
    const Indices *variables = states_variables(states, place);
    const Value *values = states_values(states, node);
    for (size_t i = 0; i < variables->count; i++)
        state[variables->items[i]] = values[i];
    return place;
}
