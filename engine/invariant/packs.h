/* Groups of variables. Inference relates variables only within a pack. */
#ifndef TAILBOUND_INVARIANT_PACKS_H
#define TAILBOUND_INVARIANT_PACKS_H

#include "engine/graph/graph.h"

typedef struct {
    const Ring *ring;
    LIST(Indices) members;
    size_t pack_of[MAX_SLOTS];
    size_t place_of[MAX_SLOTS]; /* within its pack */
} Packs;

/* Joins variables that are tested together, then those in one assignment, then those that change
 * in one loop or routine, as long as no pack has more than `largest`. */
const Packs *packs_find(Arena *arena, const Graph *graph, const VarSet *observed, size_t largest);

/* The same packs, with slot first + i in the pack of the i-th of these variables. */
const Packs *packs_extend(Arena *arena, const Packs *packs, Indices variables, size_t first);

#endif
