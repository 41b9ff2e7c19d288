/* Data flow: which variables matter, and which hold integers. */
#ifndef TAILBOUND_GRAPH_FLOW_H
#define TAILBOUND_GRAPH_FLOW_H

#include "engine/graph/graph.h"

/* Sets `live` and `integers` at every location. */
void flow_analyse(Graph *graph);

/* For each location, the variables that the control flow or one of the claims can depend on. */
const VarSet *flow_observed(Arena *arena, const Graph *graph, Claims claims);

/* The variables in a location's guards, probabilities and assigned expression. */
VarSet flow_reads(const Location *location);

#endif
