/* Data flow: which variables matter, and which hold integers. */
#ifndef TAILBOUND_GRAPH_FLOW_H
#define TAILBOUND_GRAPH_FLOW_H

#include "engine/graph/graph.h"

/* Sets `live` and `integers` at every location. */
void flow_analyse(Graph *graph);

/* For each location, the variables that the control flow, the cost or one of the claims can depend
 * on. */
const VarSet *flow_observed(Arena *arena, const Graph *graph, Claims claims);

/* The same, with those that a requirement can depend on. This is alike in both cost models. */
const VarSet *flow_checked(Arena *arena, const Graph *graph, Claims claims);

/* As flow_observed, with what the outputs of a routine can be compared with at its return. */
const VarSet *flow_related(Arena *arena, const Graph *graph, Claims claims);

/* The variables in a location's guards, probabilities, costs, arguments and assigned value. */
VarSet flow_reads(const Location *location);

/* The variables in a location's requirements. */
VarSet flow_checks(const Location *location);

#endif
