/* The cells along one axis. They are counted from 0, which is the outer cell below the extent, to
 * size - 1, which is the one above it.
 *
 * With an octave of m cells, those numbered from -2m to 2m - 1 have the width 1, the next m on each
 * side the width 2, and so on, like floating-point numbers. That suits a value that is multiplied.
 */
#ifndef TAILBOUND_PROOF_GRID_AXIS_H
#define TAILBOUND_PROOF_GRID_AXIS_H

#include "engine/proof/grid/jet.h"

/* The cells from `from` up to, but not including, `to`. */
typedef struct {
    uint32_t from;
    uint32_t to;
} Cells;

typedef struct {
    bool lattice;
    bool even;           /* every inner cell has the width 1 */
    size_t lane;         /* of its slope in a plane; 0 on a lattice */
    slong first;         /* the number of cell 1 */
    uint32_t size;       /* 1 for an axis that is no coordinate */
    const double *edges; /* inner cell i is from edges[i - 1] to edges[i]; all are whole numbers */
} Axis;

#define NO_AXIS ((Axis){.lattice = true, .even = true, .size = 1})

enum { AXIS_MAX_OCTAVES = 400 };

/* The low edge of the cell with that number. */
double axis_edge(slong number, size_t octave);

/* False if the extent is empty or too large. */
bool axis_build(Arena *arena, Axis *axis, const GridAxis *given, GridExtent extent, size_t lane);

/* The values in some cells. */
Stretch axis_stretch(const Axis *axis, Cells cells);

/* The cells that hold these values, of which those on a lattice are integers. Never empty. */
Cells axis_cover(const Axis *axis, Stretch values);

/* The cell at that count, or the outer one if the count lies beyond it. */
static inline uint32_t axis_clamp(const Axis *axis, slong cell) {
    if (cell < 0)
        return 0;
    return cell < (slong)axis->size ? (uint32_t)cell : axis->size - 1;
}

static inline bool axis_is_inner(const Axis *axis, uint32_t cell) {
    return cell > 0 && cell + 1 < axis->size;
}

static inline bool cells_are_empty(Cells cells) {
    return cells.from >= cells.to;
}

static inline Cells cells_common(Cells a, Cells b) {
    return (Cells){a.from > b.from ? a.from : b.from, a.to < b.to ? a.to : b.to};
}

static inline Cells cells_hull(Cells a, Cells b) {
    if (cells_are_empty(a) || cells_are_empty(b))
        return cells_are_empty(a) ? b : a;
    return (Cells){a.from < b.from ? a.from : b.from, a.to > b.to ? a.to : b.to};
}

#endif
