/* The costs of a program, as a drift argument sees them.
 *
 * An edge that lies on no cycle is taken at most once. So T is at most a constant plus the cost of
 * the edges that repeat, and only those have to be paid for by the drift. */
#ifndef TAILBOUND_PROOF_DRIFT_COSTS_H
#define TAILBOUND_PROOF_DRIFT_COSTS_H

#include "engine/graph/path.h"

typedef struct {
    const Graph *graph;
    const fmpq *caps;     /* for each location whose cost depends on the state, a positive limit */
    const size_t *blocks; /* for each location; no cycle leaves a block */
    const fmpq *once;     /* the most that the edges between blocks can cost on one run */
    const fmpq *unit;     /* each repeating cost is a multiple of this; NULL if that is not known */
} DriftCosts;

/* The caps are taken for granted here. */
DriftCosts drift_costs(Arena *arena, const Graph *graph, const fmpq *caps);

/* Whether the cost of leaving this location depends on the state. */
bool drift_cost_varies(const Location *location);

/* Whether the last step of the path can lie on a cycle. */
bool drift_step_repeats(const DriftCosts *costs, const Path *step);

/* The cap that holds for the last step of the path. */
const fmpq *drift_step_cap(const DriftCosts *costs, const Path *step);

/* The cost of the path's repeating steps: of those whose cost is a constant, and at most. */
const fmpq *drift_fixed_cost(Arena *arena, const DriftCosts *costs, const Path *path);
const fmpq *drift_most_cost(Arena *arena, const DriftCosts *costs, const Path *path);

#endif
