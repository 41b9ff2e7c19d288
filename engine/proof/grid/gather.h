/* The bound on a cell whose image under a step is no cell, but lies across several. */
#ifndef TAILBOUND_PROOF_GRID_GATHER_H
#define TAILBOUND_PROOF_GRID_GATHER_H

#include "engine/proof/grid/sheet.h"

/* Does a GATHER, where `planes` is the table of the target's sheet. `averaged` is as in plane.h. */
void gather_cells(Plane *row, const SweepOp *op, const Sheet *target, const Plane *planes,
                  bool averaged, double sign);

#endif
