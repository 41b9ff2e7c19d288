/* A coarser view of a program, in which only what bears on how often loops run is live. */
#ifndef TAILBOUND_GRAPH_STEERING_H
#define TAILBOUND_GRAPH_STEERING_H

#include "engine/graph/graph.h"

/* A copy of the graph in which each test that only chooses between branches of bounded cost is a
 * demonic choice. NULL if there is no such test, or the graph has calls. */
const Graph *steering_graph(Arena *arena, const Graph *graph);

#endif
