/* Sets of configurations: a location with exact values for some of the variables. */
#ifndef TAILBOUND_TRUTH_STATES_H
#define TAILBOUND_TRUTH_STATES_H

#include "engine/graph/graph.h"

typedef struct {
    size_t location;
    uint64_t hash;
    const fmpq *values; /* of the location's kept variables, in order */
} State;

/* Start with `States states = {.arena = arena, .kept = kept}`. */
typedef struct {
    Arena *arena;
    const VarSet *kept; /* for each location, the variables that tell its states apart */
    LIST(State) all;    /* in the order of arrival */
    size_t words;       /* about how much memory the values take */
    uint32_t *table;    /* 1 + an index into `all`, or 0 */
    size_t table_size;
    fmpq *spare;
    size_t spare_count;
} StateSet;

/* The index of the state; a new one comes last. `point` has a value for each slot. */
size_t states_intern(StateSet *states, size_t location, const fmpq *point);

#endif
