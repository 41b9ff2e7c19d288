/* A search for reachable states that break claims. */
#ifndef TAILBOUND_TRUTH_WITNESS_H
#define TAILBOUND_TRUTH_WITNESS_H

#include "engine/graph/graph.h"

/* For each claim, a state (a value for each slot) that some run is in at the claim's location and
 * where its predicate fails; or NULL, which proves nothing. The search is exact, deterministic and
 * bounded. A run may start from any inputs that meet their `where`, and may draw any value of a
 * distribution's closed support. It goes no further than a requirement that fails. */
const fmpq **witness_search(Arena *arena, const Graph *graph, Claims claims);

/* The same search, for a state where a requirement fails. It sets *location to where that is. The
 * claims only suggest values to try. */
const fmpq *witness_of_violation(Arena *arena, size_t *location, const Graph *graph, Claims hints);

#endif
