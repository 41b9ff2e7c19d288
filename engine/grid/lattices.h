/* Which coordinates take only the multiples of one number, and so need no cells with a width. */
#ifndef TAILBOUND_GRID_LATTICES_H
#define TAILBOUND_GRID_LATTICES_H

#include "engine/grid/coordinates.h"

/* Marks those axes as lattices, and scales their forms so that they hold integers. The trees are
 * then out of date. */
void lattices_find(Arena *arena, GridDraft *draft);

/* Makes an axis real, with all that its values flow into. */
void lattices_give_up(Arena *arena, GridDraft *draft, size_t station, size_t axis);

#endif
