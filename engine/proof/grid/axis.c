#include "engine/proof/grid/axis.h"

#include <stdlib.h>

double axis_edge(slong number, size_t octave) {
    const size_t size = (size_t)labs(number);
    if (octave == 0 || size <= 2 * octave)
        return (double)number;
    const double edge = ldexp((double)(octave + size % octave), (int)(size / octave) - 1);
    return number < 0 ? -edge : edge;
}

bool axis_build(Arena *arena, Axis *axis, const GridAxis *given, GridExtent extent, size_t lane) {
    if (extent.count == 0 || extent.count > GRID_MAX_CELLS || extent.first < -GRID_MAX_INDEX ||
        extent.first > GRID_MAX_INDEX || given->octave > GRID_MAX_CELLS)
        return false;
    const size_t farthest = (size_t)labs(extent.first) + extent.count;
    if (given->octave > 0 && (given->lattice || farthest / given->octave > AXIS_MAX_OCTAVES))
        return false;
    double *edges = NEW(arena, double, extent.count + 1);
    for (size_t i = 0; i <= extent.count; i++)
        edges[i] = axis_edge(extent.first + (slong)i, given->octave);
    *axis = (Axis){.lattice = given->lattice,
                   .even = given->octave == 0,
                   .lane = lane,
                   .first = extent.first,
                   .size = (uint32_t)extent.count + 2,
                   .edges = edges};
    return true;
}

Stretch axis_stretch(const Axis *axis, Cells cells) {
    assert(cells.from < cells.to && cells.to <= axis->size);
    const double low = cells.from == 0 ? -INFINITY : axis->edges[cells.from - 1];
    const double high = cells.to == axis->size ? INFINITY : axis->edges[cells.to - 1];
    return (Stretch){{low, axis->lattice ? high - 1 : high}, false, !axis->lattice};
}

/* The cell of a value is the count of the edges that are at most the value. */
static uint32_t cell_of(const Axis *axis, double value) {
    if (value < axis->edges[0])
        return 0;
    if (value >= axis->edges[axis->size - 2])
        return axis->size - 1;
    if (axis->even)
        return (uint32_t)(floor(value) - axis->edges[0]) + 1;
    uint32_t low = 0;
    uint32_t high = axis->size - 2;
    while (high - low > 1) {
        const uint32_t middle = low + (high - low) / 2;
        if (axis->edges[middle] <= value)
            low = middle;
        else
            high = middle;
    }
    return high;
}

Cells axis_cover(const Axis *axis, Stretch values) {
    const uint32_t first = cell_of(axis, axis->lattice ? ceil(values.span.low) : values.span.low);
    uint32_t last = cell_of(axis, values.span.high);
    if (values.open_high && last > 0 && axis->edges[last - 1] == values.span.high)
        last--;
    return (Cells){first, (last > first ? last : first) + 1};
}
