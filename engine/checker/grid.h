/* ARGUMENT_GRID. The witness is a GridWitness, and this is its checked form. */
#ifndef TAILBOUND_CHECKER_GRID_H
#define TAILBOUND_CHECKER_GRID_H

#include "engine/proof/grid/enclosure.h"

typedef struct {
    GridEnclosure enclosure;
    const fmpq **upper_moments; /* on E[T^k], up to the enclosure's order; an entry may be NULL */
} CheckedGrid;

#endif
