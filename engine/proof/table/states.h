/* The states of a table, numbered as the nodes of its chain. */
#ifndef TAILBOUND_PROOF_TABLE_STATES_H
#define TAILBOUND_PROOF_TABLE_STATES_H

#include "engine/proof/table/chain.h"
#include "engine/proof/table/shifts.h"

/* A run is at a location, or within the step from there. In phase PHASE_EDGE + e the scheduler has
 * just chosen, and edge e comes next. In phase PHASE_BLOCK + j, for j >= 1, a uniform draw is known
 * to lie among the 4^j integers from the value that its variable holds. */
enum { PHASE_AT, PHASE_EDGE, PHASE_BLOCK = PHASE_EDGE + 1, PHASE_COUNT = 16 };

typedef struct {
    size_t location;
    size_t phase;
} Place;

/* A counter's values from `end` on, in one direction, make a single state. That is sound for any
 * variable, since a run is lost at a step that such a ray does not decide. A variable that a shift
 * moves is not capped. */
typedef struct {
    size_t variable;
    int64_t end;
    bool upward;
} Cap;

typedef LIST(Cap) Caps;

/* Any values are sound, but for shifts that do not hold, which are refused. */
typedef struct {
    bool wary;    /* as for steps_prepare; a table without an invariant must be */
    size_t depth; /* as for masses_find */
    Caps caps;
    Shifts shifts;
} TableOptions;

typedef struct {
    TableOptions options;
    Steps steps;
    Values values;
    Tuples keys;      /* of each node from NODE_START on: its place, and its variables' values */
    const Cap **caps; /* for each variable, or NULL */
    Value *rays;      /* of those caps */
    int64_t *key;     /* scratch */
} States;

/* Afterwards the start is the only state. False as for steps_prepare, for calls, and for a shift
 * that does not hold. */
bool states_init(Arena *arena, States *states, const Graph *graph, TableOptions options,
                 Error *error);

static inline size_t states_node_count(const States *states) {
    return NODE_START + states->keys.count;
}

/* The variables that tell the states at a place apart. */
const Indices *states_variables(const States *states, Place place);

/* The value, or the ray of the variable's cap if it lies in that. */
Value states_cap(States *states, size_t variable, Value value);

/* The node of a state, which is the old count if it is new; or NODE_LOST if a value is not known
 * well enough. `state` has a value for each variable. */
uint32_t states_number(States *states, Place place, const Value *state);

/* Sets the variables of the node's place, and leaves the others alone. */
Place states_unpack(Value *state, const States *states, size_t node);

/* A node's place, and its values in the order of states_variables. */
Place states_place(const States *states, size_t node);
const Value *states_values(const States *states, size_t node);

#endif
