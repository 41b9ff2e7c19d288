/* The pCFG as text for Graphviz. */
#ifndef TAILBOUND_GRAPH_DOT_H
#define TAILBOUND_GRAPH_DOT_H

#include "engine/graph/graph.h"

/* Boxes assign, diamonds test, ellipses are random and hexagons demonic. An edge shows its guard
 * or its probability, and its cost where that is a number of ticks. */
const char *graph_dot(Arena *arena, const Graph *graph);

#endif
