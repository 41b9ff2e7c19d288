/* What a run must meet at a location for the step to have a meaning: a probability within [0, 1],
 * a cost of at least 0, a positive divisor, and the arguments of a draw within their ranges.
 *
 * A checked invariant proves all of these, under either cost model. What only a requirement reads
 * is not `live`; flow_checked follows it too. */
#ifndef TAILBOUND_GRAPH_REQUIREMENT_H
#define TAILBOUND_GRAPH_REQUIREMENT_H

#include "engine/graph/graph.h"

typedef struct {
    const Pred *pred;  /* false where `whole` is set, so that only an unreachable step passes */
    const char *rule;  /* in words: "a cost must be at least 0" */
    const Poly *whole; /* an argument that must be an integer but is not known to be; or NULL */
} Precondition;

typedef LIST(Precondition) Preconditions;

/* Those that do not hold by themselves. Their order is part of the certificate format. */
Preconditions location_requirements(Arena *arena, const Location *location);

/* The first requirement that fails at a state, or NULL. `point` has a value for each slot. */
const Precondition *location_violation(Arena *arena, const Location *location, const fmpq *point);

/* The same among requirements that location_requirements has given. */
const Precondition *requirements_violation(Arena *arena, Preconditions all, const fmpq *point);

/* Sets the error for a state that a run reaches, and where that requirement fails. */
void requirement_refuse(Error *error, const Graph *graph, size_t location,
                        const Precondition *broken, const fmpq *point);

#endif
