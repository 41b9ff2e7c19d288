/* The graph as its reader sees it: each of the user's statements is one place, whatever hidden
 * steps compute it. Nothing here is used in a proof. */
#ifndef TAILBOUND_GRAPH_OUTLINE_H
#define TAILBOUND_GRAPH_OUTLINE_H

#include "engine/graph/graph.h"

/* Whether a reader knows the location: it stands for a statement, or is part of a real call. */
bool outline_shows(const Graph *graph, size_t location);

/* A way from one such location to the next. */
typedef struct {
    size_t target;
    bool positive;    /* the statement's condition holds on it */
    const Poly *cost; /* of the statement */
    size_t payer;     /* the location in whose state that cost is read */
} Way;

typedef struct {
    LIST(Way) ways; /* one for each target */
    bool plain;     /* the location is all there is to its statement, so its edges tell all */
    bool random;    /* the statement draws */
    bool demonic;   /* the scheduler acts in it */
} Outline;

Outline outline_of(Arena *arena, const Graph *graph, size_t location);

#endif
