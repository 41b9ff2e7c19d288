/* Scales that make variables integers, so that doubles hold them exactly: with x := x + 0.1 the
 * simulation keeps 10 x, and meets the test x = 1 as the exact program does. */
#ifndef TAILBOUND_TRUTH_LATTICE_H
#define TAILBOUND_TRUTH_LATTICE_H

#include "engine/graph/graph.h"

typedef struct {
    fmpq *scales;      /* a positive integer for each slot */
    VarSet continuous; /* may depend on a draw or a choice from a continuum */
    VarSet loose;      /* no scale does it, as with x := 0.9*x */
} Lattice;

Lattice lattice_find(Arena *arena, const Graph *graph);

/* p as a polynomial in the scaled variables. */
Poly *lattice_rewrite(Arena *arena, const Lattice *lattice, const Poly *p);

#endif
