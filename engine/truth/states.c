#include "engine/truth/states.h"

static uint64_t mix(uint64_t hash, const fmpz *value) {
    const uint64_t word = COEFF_IS_MPZ(*value) ? fmpz_fdiv_ui(value, 4294967291U) : (ulong)*value;
    hash = (hash ^ word) * UINT64_C(0x9E3779B97F4A7C15);
    return hash ^ (hash >> 32);
}

static void grow(StateSet *states) {
    states->table_size = states->table_size ? 4 * states->table_size : 256;
    states->table = NEW(states->arena, uint32_t, states->table_size);
    for (size_t i = 0; i < states->all.count; i++) {
        size_t at = states->all.items[i].hash & (states->table_size - 1);
        while (states->table[at])
            at = (at + 1) & (states->table_size - 1);
        states->table[at] = (uint32_t)i + 1;
    }
}

static bool agrees(const State *state, VarSet kept, const fmpq *point) {
    const fmpq *value = state->values;
    FOR_EACH_VARIABLE (v, kept)
        if (!fmpq_equal(value++, point + v))
            return false;
    return true;
}

static const fmpq *store(StateSet *states, VarSet kept, const fmpq *point) {
    if (states->spare_count < MAX_VARIABLES) {
        states->spare_count = 4 * MAX_VARIABLES;
        states->spare = rationals_new(states->arena, states->spare_count);
    }
    const fmpq *values = states->spare;
    FOR_EACH_VARIABLE (v, kept) {
        fmpq_set(states->spare++, point + v);
        states->spare_count--;
        states->words += 2 + fmpq_height_bits(point + v) / (FLINT_BITS / 2);
    }
    return values;
}

size_t states_intern(StateSet *states, size_t location, const fmpq *point) {
    if (2 * states->all.count >= states->table_size)
        grow(states);
    const VarSet kept = states->kept[location];
    uint64_t hash = (location + 1) * UINT64_C(0xD1B54A32D192ED03);
    FOR_EACH_VARIABLE (v, kept)
        hash = mix(mix(hash, fmpq_numref(point + v)), fmpq_denref(point + v));
    size_t at = hash & (states->table_size - 1);
    for (; states->table[at]; at = (at + 1) & (states->table_size - 1)) {
        const State *state = &states->all.items[states->table[at] - 1];
        if (state->hash == hash && state->location == location && agrees(state, kept, point))
            return states->table[at] - 1;
    }
    LIST_PUSH(states->arena, &states->all, (State){location, hash, store(states, kept, point)});
    states->table[at] = (uint32_t)states->all.count;
    return states->all.count - 1;
}
