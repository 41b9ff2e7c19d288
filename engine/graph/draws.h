/* Reads a test of a fresh uniform draw as a probabilistic branch.
 *
 * Let a test be a(x) r + b(x) >= 0, or > 0. Let every path to it draw r from one Unif(lo, hi), and
 * then neither read r nor let the scheduler act; and let the control flow after it not depend on
 * r. Then r is independent of all else at the test, which passes with a probability that is a
 * ratio of polynomials, provided that a(x) keeps its sign and the ratio stays within [0, 1]. Those
 * two are proved like any other state-dependent probability.
 *
 * The same goes for r from UnifInt(lo, hi), where a(x) is 1 or -1 and the test compares integers.
 * Its ends may depend on the state, if nothing changes them between the one draw and the test. */
#ifndef TAILBOUND_GRAPH_DRAWS_H
#define TAILBOUND_GRAPH_DRAWS_H

#include "engine/graph/graph.h"

/* The tests of a Unif that can be read so. */
Indices draws_find(Arena *arena, const Graph *graph);

/* Those, and the tests of a UnifInt that has too many values to be taken one by one. */
Indices draws_find_all(Arena *arena, const Graph *graph);

/* A copy of the graph with those tests as PROB locations; NULL if one is not such a test. */
const Graph *draws_read_as_branches(Arena *arena, const Graph *graph, Indices tests);

#endif
