/* A draw of integers whose law depends on the state, for all the states of one cell at once. */
#ifndef TAILBOUND_PROOF_GRID_SHARES_H
#define TAILBOUND_PROOF_GRID_SHARES_H

#include "engine/proof/grid/axis.h"
#include "engine/proof/grid/steps.h"

/* An event that has the same probability in each state, and on which the draw is in these cells. */
typedef struct {
    double mass; /* within `roundings`, but FAINT stands for any up to that */
    Cells cells;
} Share;

/* The events cover everything. */
typedef struct {
    LIST(Share) events;
    uint64_t roundings;
} Shares;

/* For the tree's own draw, on its axis. The box holds the states. Adds the number of values that
 * were looked at to *used. */
const Shares *shares_find(Arena *arena, const Tree *tree, const Box *box, const Axis *axis,
                          size_t depth, size_t *used);

#endif
