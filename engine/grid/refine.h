/* The search for a good grid. It begins with a coarse one. Then it narrows the cells of one family,
 * widens the extents, or divides the passing draws further, whichever has lately gained the most,
 * until the room is small or the work is spent. A change that gains nothing is taken back. */
#ifndef TAILBOUND_GRID_REFINE_H
#define TAILBOUND_GRID_REFINE_H

#include "engine/grid/mesh.h"
#include "engine/grid/room.h"

/* Has a witness checked. It lives in the arena, and has about so many cells. NULL if it is refused.
 */
typedef const CheckedGrid *GridTrial(void *context, const GridWitness *witness, double cells);

typedef struct {
    Arena *arena; /* for the witnesses */
    const Terrain *terrain;
    GridAim aim;
    double work;     /* for all the grids together, in the witness's units */
    double patience; /* each time that so much is spent, 1% more room will do */
    GridTrial *trial;
    void *context;
} Refinement;

/* The room that the best grid leaves. False if none was accepted, or none would fit the work. */
bool grid_refine(Room *room, const Refinement *refinement);

#endif
