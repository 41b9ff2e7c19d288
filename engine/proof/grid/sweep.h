/* One step of the recursion on one sheet: new bounds from those of the stations that follow. */
#ifndef TAILBOUND_PROOF_GRID_SWEEP_H
#define TAILBOUND_PROOF_GRID_SWEEP_H

#include "engine/proof/grid/sheet.h"

/* The bound at a leaf: the table of its station, or if that is NULL a constant. */
typedef struct {
    const Plane *planes;
    double constant;
    const Plane *pairs; /* set by the sweep, for its own use */
} LeafBound;

typedef struct {
    const Atlas *atlas;
    GridSide side;
    Plane *scratch; /* as many planes as sweep_room asks for */

    /* Where a layer depends on itself, its table holds bounds already, and the better plane is
     * kept. A gain counts if it is more than this part of the plane, and this much besides. */
    bool improves;
    double relative_gain;
    double absolute_gain;
} Sweeper;

size_t sweep_room(const Atlas *atlas, const Sheet *sheet);
double sweep_work(const Atlas *atlas, const Sheet *sheet);

/* Sets the cells of the table that runs can get to. It may be among those of the leaves. Returns
 * whether some gain counts. */
bool sweep_sheet(const Sweeper *sweeper, Plane *table, const Sheet *sheet, LeafBound *leaves);

#endif
