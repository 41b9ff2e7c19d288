/* Finds the cells that a run can get to, and compiles their lines. Only those are swept.
 *
 * A cell whose image meets very many cells is lost: it gets the trivial bound, and its successors
 * are not followed. */
#ifndef TAILBOUND_PROOF_GRID_REACH_H
#define TAILBOUND_PROOF_GRID_REACH_H

#include "engine/proof/grid/sheet.h"

/* Fills in the lines. False if that takes more work or memory than is allowed. */
bool atlas_explore(Arena *arena, Atlas *atlas, Error *error);

#endif
