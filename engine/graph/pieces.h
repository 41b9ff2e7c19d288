#ifndef TAILBOUND_GRAPH_PIECES_H
#define TAILBOUND_GRAPH_PIECES_H

#include "engine/graph/graph.h"

/* Where the tests that open a loop's body lead, a few levels deep. A polynomial at each of these
 * places makes a piecewise one at the head, such as |x|. Just the body's start if it has no such
 * test, or the program is long. */
Indices pieces_find(Arena *arena, const Graph *graph, size_t head);

#endif
