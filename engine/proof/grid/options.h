/* The values that the scheduler can choose from, cell by cell. */
#ifndef TAILBOUND_PROOF_GRID_OPTIONS_H
#define TAILBOUND_PROOF_GRID_OPTIONS_H

#include "engine/proof/grid/axis.h"

/* Part of the domain lies in this cell. Its infimum and supremum are at these places, from -1 to 1,
 * to within a rounding. In an outer cell they are 0. */
typedef struct {
    uint32_t cell;
    double ends[2];
} CellOption;

typedef LIST(CellOption) CellOptions;

/* For an even axis that holds `factor` times the chosen value. Never empty. */
CellOptions options_list(Arena *arena, Intervals domain, const fmpq *factor, const Axis *axis);

#endif
