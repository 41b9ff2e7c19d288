/* A search for reachable states that break claims. */
#ifndef TAILBOUND_TRUTH_WITNESS_H
#define TAILBOUND_TRUTH_WITNESS_H

#include "engine/graph/graph.h"

/* For each claim, a state (a value for each slot) that some run is in at the claim's location and
 * where its predicate fails; or NULL, which proves nothing. The search is exact, deterministic and
 * bounded. A run may start from any inputs that meet their `where`, and may draw any value of a
 * distribution's closed support. It goes no further than a probability that is not valid. */
const fmpq **witness_search(Arena *arena, const Graph *graph, Claims claims);

#endif
