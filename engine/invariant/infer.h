/* Abstract interpretation. Its facts are only candidates, until they are proved. */
#ifndef TAILBOUND_INVARIANT_INFER_H
#define TAILBOUND_INVARIANT_INFER_H

#include "engine/graph/graph.h"

typedef struct {
    const Graph *graph;
    const bool *anchors;
    Claims claims;        /* their variables are tracked */
    Claims granted;       /* these are taken to hold */
    const Preds *carried; /* for each location, as from guards_carry */
    bool loops;           /* otherwise a loop head knows only what is granted there */
} Inference;

/* The facts at each anchor. Tries all variables together, then small packs, then intervals, each
 * within a budget; past the last there are no facts. */
const Preds *infer_facts(Arena *arena, const Inference *inference);

#endif
