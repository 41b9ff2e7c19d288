/* How far past its guard a round of a loop can carry the state. This is a guess, for hints. */
#ifndef TAILBOUND_SYNTH_OVERSHOOT_H
#define TAILBOUND_SYNTH_OVERSHOOT_H

#include "engine/graph/graph.h"

/* The least or the greatest value of a SAMPLE or CHOOSE location, as a polynomial in the state
 * before it. Without a limit it is a value that is seldom passed. NULL where none is known. */
const Poly *overshoot_extreme(Arena *arena, const Graph *graph, const Location *location,
                              bool greatest);

/* The most by which one round lowers g, among the ways round that change it by a constant; NULL if
 * none lowers it so. max(0, g + that) is linear over every round that begins with g >= 0. */
const fmpq *overshoot_of(Arena *arena, const Graph *graph, size_t head, const Poly *g);

#endif
