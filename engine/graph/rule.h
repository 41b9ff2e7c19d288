/* The inequality that a supermartingale meets at one location, as a reader would write it. */
#ifndef TAILBOUND_GRAPH_RULE_H
#define TAILBOUND_GRAPH_RULE_H

#include "engine/graph/graph.h"

/* `eta(line 7) >= 0.6*(1 + eta(line 8)) + 0.4*(1 + eta(line 10))`. Here `eta` is of this order, and
 * `eta_J` of the lower order J. The location is not the end. */
const char *graph_rule(Arena *arena, const Graph *graph, size_t location, size_t order);

#endif
