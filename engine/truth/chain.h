/* The finite decision process of a discrete program, as far as a horizon of cost. */
#ifndef TAILBOUND_TRUTH_CHAIN_H
#define TAILBOUND_TRUTH_CHAIN_H

#include "engine/graph/graph.h"

/* After NODE_ENDED nothing more is paid; what follows NODE_UNKNOWN was left out. */
enum { NODE_ENDED, NODE_UNKNOWN, NODE_START };

typedef struct {
    uint32_t target;
    uint32_t cost; /* in units, and at most the horizon */
    double low;    /* the probability lies between these two */
    double high;
} Transition;

typedef struct {
    uint32_t first; /* of its transitions */
    uint32_t count;
    uint32_t distance; /* the least cost of getting here, which is below the horizon */
    bool demonic;      /* the scheduler picks a transition */
} Node;

/* A transition that reaches the horizon from the node's distance leads to NODE_ENDED. */
typedef struct {
    LIST(Node) nodes;
    LIST(Transition) transitions;
    LIST(uint32_t) order; /* the nodes from NODE_START on, by rising distance */
    bool shallow;         /* something was left out for being past the depth */
} Chain;

typedef struct {
    const fmpq *unit; /* divides every cost */
    uint32_t horizon; /* in units; positive */
    size_t depth;     /* how many transitions in a row may be free of cost */
    size_t budget;    /* of nodes; it also limits transitions and the size of values */
} Reach;

typedef enum { CHAIN_BUILT, CHAIN_TOO_LARGE, CHAIN_REFUSED } ChainStatus;

/* Sets the error unless the chain is built. It is refused where a value from a continuum or an
 * infinite domain matters, and at an invalid probability. */
ChainStatus chain_build(Arena *arena, Chain *chain, const Graph *graph, Reach reach, Error *error);

#endif
