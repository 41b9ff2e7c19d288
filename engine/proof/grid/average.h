/* From the bounds on a line after the station's draw or choice, to those before it. */
#ifndef TAILBOUND_PROOF_GRID_AVERAGE_H
#define TAILBOUND_PROOF_GRID_AVERAGE_H

#include "engine/proof/grid/sheet.h"

/* How many planes of scratch the sheet's lines need. */
size_t average_room(const Sheet *sheet);

/* Sets the cells line->before from the cells line->after. Both arrays start at cell 0. */
void average_line(Plane *before, const Plane *after, Plane *scratch, const Sheet *sheet,
                  const Line *line, GridSide side);

double average_work(const Sheet *sheet, const Line *line);

static inline double side_sign(GridSide side) {
    return side == SIDE_UPPER ? ABOVE : BELOW;
}

/* Replaces a by a bound on what the scheduler makes of a and b. From below, the worst scheduler
 * does at least as well as one that makes the same choice all over the cell. */
INLINED void plane_choose(Plane *a, const Plane *b, GridSide side) {
    if (side != SIDE_LOWER)
        plane_hull(a, b, side_sign(side));
    else if ((*b)[0] > (*a)[0])
        *a = *b;
}

#endif
