/* Runs the program from one state of a table, through every outcome, to the next states. */
#ifndef TAILBOUND_PROOF_TABLE_WALK_H
#define TAILBOUND_PROOF_TABLE_WALK_H

#include "engine/proof/table/lots.h"
#include "engine/proof/table/states.h"

/* Past so many outcomes of one state, the rest are lost. */
enum { MAX_OUTCOMES = 1 << 21 };

typedef struct {
    uint32_t target;
    Value cost; /* a number, and at least 0 */
    Chance chance;
} Landing;

typedef struct {
    RowKind kind;
    size_t count;
    Landing *items;            /* for the caller to use up before the next walk */
    const Statement *too_wide; /* a draw or a choice whose values were lost for their number */
} Landings;

typedef struct Walker Walker;

/* `depth` is as for masses_find. */
Walker *walker_new(Arena *arena, States *states, size_t depth);

/* Adds the states that it reaches. Exact probabilities are computed only on request. False if a run
 * breaks a requirement (graph/requirement.h). */
bool walker_walk(Walker *walker, Landings *landings, uint32_t node, bool exactly, Error *error);

#endif
