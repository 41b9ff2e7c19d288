/* The values worth trying for a draw, a demonic choice or an input, simplest first. */
#ifndef TAILBOUND_TRUTH_PROBES_H
#define TAILBOUND_TRUTH_PROBES_H

#include "engine/graph/graph.h"

typedef LIST(const fmpq *) ProbeValues;

/* For each variable, the first few numbers that a claim or a guard compares it with. */
const ProbeValues *probes_landmarks(Arena *arena, const Graph *graph, Claims claims);

/* Values that a law with constant arguments can yield: ends, inner points and far points. */
ProbeValues probes_of_law(Arena *arena, const Distribution *law, ProbeValues landmarks);

/* The same for a CHOOSE location, or a SAMPLE from such a law. */
ProbeValues probes_of_location(Arena *arena, const Location *location,
                               const ProbeValues *landmarks);

/* Values of an input's type. They need not meet its `where`. */
ProbeValues probes_of_input(Arena *arena, const Declaration *input, const ProbeValues *landmarks);

#endif
