/* The cells of the stations, and what a sweep does on each line of them.
 *
 * A sheet is the table of one station: a plane for each cell of the states before the draw. It is
 * stored line by line along one axis, which is that of the draw if there is one. For each line, a
 * sweep runs a list of operations that bound the tree on the cells after the draw, and then
 * averages over the draw. The operations do not depend on the deadline, so they are worked out
 * once. */
#ifndef TAILBOUND_PROOF_GRID_SHEET_H
#define TAILBOUND_PROOF_GRID_SHEET_H

#include "engine/proof/grid/options.h"
#include "engine/proof/grid/plane.h"
#include "engine/proof/grid/shares.h"
#include "engine/proof/grid/slices.h"

/* A function that stays within `error` of a plane on the cell. The error may be infinite. */
typedef struct {
    Plane plane;
    double error;
    Span span;   /* of its values */
    Cells cells; /* of the target's axis, for an image; empty if the image is lost (reach.h) */
} Affine;

/* An operation sets some cells in the row numbered `row`, of the rows that a sweep works in. The
 * last four combine that row with the next. */
typedef enum {
    OP_FILL,   /* the run ends, or is late */
    OP_SHIFT,  /* each cell lands in one cell of a sheet, at the same place within it */
    OP_SUM,    /* each cell lands across two neighbours */
    OP_GATHER, /* each cell lands in a box of cells */
    OP_EITHER, /* a test is not decided on these cells */
    OP_DEMON,
    OP_COIN,
    OP_CHANCE
} OpKind;

typedef struct {
    OpKind kind;
    uint32_t row;
    Cells cells;
    const TreeStep *step;

    /* SHIFT: cell i lands at base + stride * j, where j is i + offset, clamped to the axis.
     * SUM: likewise, but with j = direction * i + offset, and with the cell after that too. */
    size_t base;
    size_t stride;
    slong offset;
    const Axis *axis;

    /* GATHER: an image for each axis of the target. CHANCE: the probability. Those of cell i begin
     * at (i - origin) * pitch. */
    const Affine *functions;
    uint32_t origin;
    size_t pitch;
} SweepOp;

typedef LIST(SweepOp) SweepOps;

typedef struct {
    Cells before; /* these hold all states of the line that a run can be in; may be empty */
    Cells after;  /* and these all that the draw can then lead to */
    SweepOps ops;
    const Shares *shares; /* for DRAW_VARYING */
    const Slices *slices; /* for DRAW_ADDED and DRAW_ALONE; NULL where the scale is not known */
} Line;

/* How a leaf's images copy the coordinates, where each is a coordinate plus an integer, or is an
 * integer that does not change along a line. One image may have the line's own coordinate added to
 * it, or taken off. */
typedef struct {
    bool possible;
    size_t source[GRID_MAX_AXES]; /* for each axis of the target; GRID_MAX_AXES for an integer */
    slong offset[GRID_MAX_AXES];
    size_t sum;      /* the axis of that image, or GRID_MAX_AXES */
    slong direction; /* 1 or -1 */
    bool same_lanes;
    Plane lanes[LANES]; /* what each lane of the target's plane turns into */
} CellShift;

typedef enum {
    DRAW_NONE,
    DRAW_ADDED,   /* to a coordinate: by each line's slices */
    DRAW_ALONE,   /* by each line's slices */
    DRAW_VARYING, /* by each line's shares */
    DRAW_CHOSEN   /* by `options` */
} DrawKind;

typedef struct {
    Tree tree;
    const CellShift *shifts; /* for each leaf */
    size_t rank;
    Axis axes[GRID_MAX_AXES]; /* before the draw; entry 0 is NO_AXIS at rank 0 */
    size_t strides[GRID_MAX_AXES];
    size_t along; /* the axis of the lines, whose stride is 1 */
    Axis after;   /* that axis after the draw */
    size_t line_count;
    Line *lines;

    DrawKind draw;
    const Slices *slices; /* those of all lines, unless the draw is scaled */
    CellOptions options;
} Sheet;

typedef struct {
    const GridWitness *witness;
    size_t count;
    Sheet *sheets;
    bool has_demon;
    bool escapes; /* a run may get to a cell that no line counts among its own */
    double work;  /* that it took to make all this */
    double bytes;
} Atlas;

/* Derives the trees and lays out the cells, with all lines empty. False if the witness is unfit. */
bool atlas_lay_out(Arena *arena, Atlas *atlas, const Graph *graph, const GridWitness *witness,
                   Error *error);

static inline size_t sheet_length(const Sheet *sheet) {
    return sheet->axes[sheet->along].size;
}

static inline size_t sheet_cells(const Sheet *sheet) {
    return sheet->line_count * sheet_length(sheet);
}

/* The cell of a line on an axis other than the one that it runs along. */
static inline uint32_t sheet_cell_of_line(const Sheet *sheet, size_t line, size_t axis) {
    return (uint32_t)(line * sheet_length(sheet) / sheet->strides[axis] % sheet->axes[axis].size);
}

/* The slices of the draw on a line. NULL if it is scaled, unless the scale is one positive number
 * all over the line. */
const Slices *sheet_line_slices(Arena *arena, Atlas *atlas, const Sheet *sheet, size_t line);

/* Such a line keeps the trivial bound. */
static inline bool sheet_line_is_lost(const Sheet *sheet, const Line *line) {
    return (sheet->draw == DRAW_ADDED || sheet->draw == DRAW_ALONE) && !line->slices;
}

/* The cells that the draw can lead to from these cells of a line that is not lost. */
Cells sheet_after_draw(const Sheet *sheet, const Line *line, Cells before);

/* Copies so many cells of a line from the count `first` on, with the outer ones repeated beyond its
 * axis. */
INLINED void planes_copy(Plane *copies, size_t count, const Plane *line, size_t stride,
                         const Axis *axis, slong first) {
    const slong end = first + (slong)count;
    const slong top = (slong)axis->size - 1;
    slong cell = first;
    for (const slong stop = end < 0 ? end : 0; cell < stop; cell++)
        *copies++ = line[0];
    for (const slong stop = end < top ? end : top; cell < stop; cell++)
        *copies++ = line[stride * (size_t)cell];
    for (; cell < end; cell++)
        *copies++ = line[stride * (size_t)top];
}

/* Steps through a box of cells, with one run of cells for each axis. It starts at the first cell of
 * each. Returns false after the last cell. */
static inline bool sheet_next_cell(uint32_t *cell, size_t *index, const Sheet *sheet,
                                   const Affine *images) {
    for (size_t k = 0; k < sheet->rank; k++) {
        if (cell[k] + 1 < images[k].cells.to) {
            cell[k]++;
            *index += sheet->strides[k];
            return true;
        }
        *index -= (cell[k] - images[k].cells.from) * sheet->strides[k];
        cell[k] = images[k].cells.from;
    }
    return false;
}

/* Sets that first cell, and returns its index in the sheet. */
static inline size_t sheet_first_cell(uint32_t *cell, const Sheet *sheet, const Affine *images) {
    size_t index = 0;
    for (size_t k = 0; k < sheet->rank; k++) {
        cell[k] = images[k].cells.from;
        index += cell[k] * sheet->strides[k];
    }
    return index;
}

#endif
