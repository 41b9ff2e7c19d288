/* The tail of a discrete program under the worst scheduler, by the plainest means: a node for each
 * location and state, exact values, and value iteration. It shares nothing with the tables. */
#ifndef TAILBOUND_TESTS_ENGINE_NAIVE_H
#define TAILBOUND_TESTS_ENGINE_NAIVE_H

#include "engine/graph/graph.h"

/* Up to rounding, these enclose the tail. They differ by the runs that were not followed. */
typedef struct {
    double lower;
    double upper;
} TailPoint;

typedef struct {
    const fmpq *unit;  /* every cost is a multiple of it */
    TailPoint *points; /* for 1, 2, ... units */
    size_t count;
} ExactTail;

/* Follows at most `budget` nodes. False for a program that is not discrete, has calls or costs
 * without a unit, or breaks a requirement. */
bool naive_tail(Arena *arena, ExactTail *tail, const Graph *graph, size_t deadline, size_t budget);

#endif
