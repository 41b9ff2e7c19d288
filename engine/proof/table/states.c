#include "engine/proof/table/states.h"

/* Gives the states a copy of the shifts. */
static bool adopt_shifts(Arena *arena, States *states, Shifts shifts, Error *error) {
    const size_t count = states->steps.graph->program->variable_count;
    for (size_t i = 0; i < shifts.count; i++) {
        Shift shift = shifts.items[i];
        shift.rates = arena_copy(arena, shift.rates, count, sizeof *shift.rates);
        if (!shift_holds(&states->steps, &shift))
            return FAIL(error, NOWHERE, "shift %zu of the table is no symmetry of the program",
                        i + 1);
        LIST_PUSH(arena, &states->options.shifts, shift);
    }
    return true;
}

static bool is_shifted(const Shifts *shifts, size_t variable) {
    for (size_t i = 0; i < shifts->count; i++)
        if (shifts->items[i].rates[variable] != 0)
            return true;
    return false;
}

bool states_init(Arena *arena, States *states, const Graph *graph, TableOptions options,
                 Error *error) {
    const size_t count = graph->program->variable_count;
    *states = (States){.options = {.wary = options.wary, .depth = options.depth},
                       .values.tuples.arena = arena,
                       .keys.arena = arena,
                       .caps = NEW(arena, const Cap *, count),
                       .rays = NEW(arena, Value, count),
                       .key = NEW(arena, int64_t, count + 1)};
    if (graph->routines.count > 0)
        return FAIL(error, NOWHERE, "a table of states does not follow recursive calls");
    if (!steps_prepare(arena, &states->steps, &states->values, graph, options.wary, error) ||
        !adopt_shifts(arena, states, options.shifts, error))
        return false;
    Caps *caps = &states->options.caps;
    *caps = (Caps){arena_copy(arena, options.caps.items, options.caps.count, sizeof(Cap)),
                   options.caps.count, options.caps.count};
    for (size_t i = 0; i < caps->count; i++) {
        const Cap *cap = &caps->items[i];
        assert(cap->variable < count);
        if (is_shifted(&states->options.shifts, cap->variable))
            continue;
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
    Value *values = states->key + 1;
    for (size_t i = 0; i < variables->count; i++)
        values[i] = state[variables->items[i]];
    const Shifts *shifts = &states->options.shifts;
    for (size_t i = 0; i < shifts->count; i++)
        if (shifts->items[i].from <= place.location)
            shift_apply(values, &shifts->items[i], variables);
    for (size_t i = 0; i < variables->count; i++) {
        const size_t v = variables->items[i];
        const Value value = v == drawn ? values[i] : states_cap(states, v, values[i]);
        if (!value_is_small(value) && value != states->rays[v] &&
            value_extent(&states->values, value) != EXTENT_POINT)
            return NODE_LOST;
        values[i] = value;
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
