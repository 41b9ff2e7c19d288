/* Reads a test of a fresh uniform draw as a probabilistic branch.
 *
 * Let every path to a test draw r from one uniform law, and then neither read r, nor change the
 * law's ends, nor let the scheduler act; and let the control flow after the test not depend on r.
 * Then r is independent of all else at the test, given the ends. The test passes with a probability
 * that is a ratio of polynomials in these cases:
 *
 *   Unif(lo, hi)      a(x) r + b(x) >= 0, or > 0, where a(x) keeps its sign
 *   UnifInt(lo, hi)   r compared in any way with a polynomial that is an integer
 *
 * The formula is right as long as its denominator is positive and it stays within [0, 1]; for = and
 * != the polynomial must be one of the values too. All that is proved like the requirements of any
 * other state-dependent probability. */
#ifndef TAILBOUND_GRAPH_DRAWS_H
#define TAILBOUND_GRAPH_DRAWS_H

#include "engine/graph/graph.h"

/* The tests of a Unif with constant ends that can be read so. */
Indices draws_find(Arena *arena, const Graph *graph);

/* Those, and the tests of any other uniform draw with too many values to be taken one by one. */
Indices draws_find_all(Arena *arena, const Graph *graph);

/* Those of the tests after which no claim depends on the value that was drawn. A branch forgets how
 * that value and the edge taken are related. So a claim that does depend on it can be true of the
 * program and false of the graph with the branch, where it must not be assumed. */
Indices draws_unobserved(Arena *arena, const Graph *graph, Indices tests, Claims claims);

/* A copy of the graph with those tests as PROB locations; NULL if one is not such a test. */
const Graph *draws_read_as_branches(Arena *arena, const Graph *graph, Indices tests);

#endif
