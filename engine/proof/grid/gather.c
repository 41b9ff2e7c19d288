/* Let the image be y, with the middle y0. The slopes s are taken from the covered cells. Then
 * the least c is found for which c + s (y - y0) lies above the plane of each covered cell, on the
 * part of that cell which the image can meet. Last, y is replaced by its affine enclosure. Where
 * the function is smooth this loses only the square of the width. Elsewhere a flat bound may be
 * better. */
#include "engine/proof/grid/gather.h"

#include "engine/base/parallel.h"

/* How far the plane of one covered cell rises above its centre along one axis: by itself, and over
 * the slope s. Adds to the sums, and to the size of what was subtracted. */
INLINED void add_rise(double rises[2], double *size, const Axis *axis, uint32_t cell, double slope,
                      const Affine *image, double s, double sign) {
    const double low = cell > 0 ? larger(axis->edges[cell - 1], image->span.low) : image->span.low;
    const double high =
        cell + 1 < axis->size ? smaller(axis->edges[cell], image->span.high) : image->span.high;
    double at_low = 0;
    double at_high = 0;
    if (slope != 0) {
        const double edge = axis->edges[cell - 1];
        const double per_unit = axis->even ? 2 : 2 / (axis->edges[cell] - edge);
        at_low = slope * ((low - edge) * per_unit - 1);
        at_high = slope * ((high - edge) * per_unit - 1);
    }
    rises[0] += outer_of(at_low, at_high, sign);
    if (s != 0) {
        const double under_low = s * (low - image->plane[0]);
        const double under_high = s * (high - image->plane[0]);
        at_low -= under_low;
        at_high -= under_high;
        *size += larger(fabs(under_low), fabs(under_high));
    }
    rises[1] += outer_of(at_low, at_high, sign);
}

/* The slope along each axis, for a unit of the coordinate. Through the middle of the box, it joins
 * the centres of the first and the last inner cell; so it is right even if their planes are flat.
 */
INLINED void choose_slopes(double *slopes, const Sheet *target, const Plane *planes,
                           const Affine *images) {
    uint32_t middle[GRID_MAX_AXES];
    size_t index = 0;
    for (size_t k = 0; k < target->rank; k++) {
        const Cells cells = images[k].cells;
        middle[k] = cells.from + (cells.to - cells.from - 1) / 2;
        if (middle[k] + 1 < cells.to && target->axes[k].edges[middle[k]] <= images[k].plane[0])
            middle[k]++;
        index += middle[k] * target->strides[k];
    }
    for (size_t k = 0; k < target->rank; k++) {
        const Axis *axis = &target->axes[k];
        const Cells inner = cells_common(images[k].cells, (Cells){1, axis->size - 1});
        slopes[k] = 0;
        if (axis->lane == 0 || cells_are_empty(inner) || images[k].error == INFINITY)
            continue;
        const Plane *line = planes + (index - middle[k] * target->strides[k]);
        const Plane *first = &line[inner.from * target->strides[k]];
        const Plane *last = &line[(inner.to - 1) * target->strides[k]];
        const double *low = &axis->edges[inner.from - 1];
        const double *high = &axis->edges[inner.to - 2];
        if (first == last)
            slopes[k] = 2 * (*first)[axis->lane] / (low[1] - low[0]);
        else
            slopes[k] = 2 * ((*last)[0] - (*first)[0]) / (high[0] + high[1] - low[0] - low[1]);
    }
}

INLINED void gather_one(Plane *result, const Sheet *target, const Plane *planes,
                        const Affine *images, bool averaged, double sign) {
    if (cells_are_empty(images[0].cells)) {
        *result = FLAT(plane_trivial(sign));
        return;
    }
    double slopes[GRID_MAX_AXES];
    choose_slopes(slopes, target, planes, images);
    const double margin = sign * plane_margin(0);
    double flat = -sign * INFINITY;
    double centre = flat;
    uint32_t cell[GRID_MAX_AXES];
    size_t index = sheet_first_cell(cell, target, images);
    do {
        const Plane *plane = &planes[index];
        double rises[2] = {0, 0};
        double size = (*plane)[0];
        for (size_t k = 0; k < target->rank; k++)
            if (target->axes[k].lane > 0)
                add_rise(rises, &size, &target->axes[k], cell[k], (*plane)[target->axes[k].lane],
                         &images[k], slopes[k], sign);
        flat = outer_of(flat, (*plane)[0] + rises[0] + margin * (*plane)[0], sign);
        centre = outer_of(centre, (*plane)[0] + rises[1] + margin * size, sign);
        if (!(size < INFINITY))
            centre = sign * INFINITY;
    } while (sheet_next_cell(cell, &index, target, images));

    Plane plane = FLAT(centre);
    double size = fabs(centre);
    for (size_t k = 0; k < target->rank; k++) {
        if (slopes[k] == 0)
            continue;
        const Plane linear = images[k].plane - FLAT(images[k].plane[0]);
        plane += slopes[k] * linear + FLAT(sign * fabs(slopes[k]) * images[k].error);
        size += fabs(slopes[k]) * (plane_spread(&linear) + images[k].error);
    }
    flat = larger(flat, 0);
    const bool sloped = size < INFINITY && !plane_loses_to(&plane, flat, averaged, sign);
    *result = sloped ? plane : FLAT(flat);
    plane_round(result, plane_margin(0) * (sloped ? size : flat), sign);
}

INLINED void gather_all(Plane *row, const SweepOp *op, const Sheet *target, const Plane *planes,
                        bool averaged, double sign) {
    for (uint32_t i = op->cells.from; i < op->cells.to; i++)
        if (op->pitch == 0 && i > op->cells.from)
            row[i] = row[i - 1];
        else
            gather_one(&row[i], target, planes, op->functions + (i - op->origin) * op->pitch,
                       averaged, sign);
}

VECTORISED void gather_cells(Plane *row, const SweepOp *op, const Sheet *target,
                             const Plane *planes, bool averaged, double sign) {
    if (sign > 0)
        gather_all(row, op, target, planes, averaged, ABOVE);
    else
        gather_all(row, op, target, planes, averaged, BELOW);
}
