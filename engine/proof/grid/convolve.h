/* The average over a draw that is added to a coordinate. */
#ifndef TAILBOUND_PROOF_GRID_CONVOLVE_H
#define TAILBOUND_PROOF_GRID_CONVOLVE_H

#include "engine/proof/grid/sheet.h"

/* For a sheet with DRAW_ADDED, and inner cells of a line; otherwise as in average.h. */
size_t convolve_room(const Sheet *sheet);
void convolve_cells(Plane *before, const Plane *after, Plane *scratch, const Sheet *sheet,
                    const Slices *slices, Cells cells, double sign);
double convolve_work(const Sheet *sheet, const Slices *slices, Cells cells);

/* Adds the mass that lies beyond the slices. `first` and `last` are the counts of the cells,
 * perhaps beyond the axis, that the first slice lands in at the highest, and the last at the
 * lowest. Unless all of that mass is in an outer cell, it gets the trivial bound. */
INLINED void add_tails(Plane *sum, const Plane *after, const Sheet *sheet, const Slices *slices,
                       slong first, slong last, double sign) {
    const Plane trivial = FLAT(plane_trivial(sign));
    const slong top = (slong)sheet->after.size - 1;
    if (slices->below > 0)
        *sum += plane_weight(slices->below, sign) * (first <= 0 ? after[0] : trivial);
    if (slices->above > 0)
        *sum += plane_weight(slices->above, sign) * (last >= top ? after[top] : trivial);
}

#endif
