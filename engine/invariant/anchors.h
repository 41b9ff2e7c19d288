/* Where an invariant states its facts. */
#ifndef TAILBOUND_INVARIANT_ANCHORS_H
#define TAILBOUND_INVARIANT_ANCHORS_H

#include "engine/graph/graph.h"

/* The wanted locations, those of the claims, all where a template may stand, and enough others to
 * keep the paths between anchors few, short in draws, and low in degree. */
const bool *anchors_choose(Arena *arena, const Graph *graph, Claims claims, Indices wanted);

#endif
