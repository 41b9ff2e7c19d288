#include "engine/proof/grid/average.h"

#include "engine/base/parallel.h"
#include "engine/proof/grid/convolve.h"

static Cells inner_cells(const Sheet *sheet, const Line *line) {
    return cells_common(line->before, (Cells){1, (uint32_t)sheet_length(sheet) - 1});
}

size_t average_room(const Sheet *sheet) {
    return sheet->draw == DRAW_ADDED ? convolve_room(sheet) : 0;
}

double average_work(const Sheet *sheet, const Line *line) {
    const double after = line->after.to - line->after.from;
    const Cells inner = inner_cells(sheet, line);
    double work = 0;
    if (sheet_line_is_lost(sheet, line))
        return 0;
    switch (sheet->draw) {
    case DRAW_ADDED:
        work = (line->before.from == 0 || line->before.to == sheet_length(sheet)) * after / 2;
        return cells_are_empty(inner) ? work : work + convolve_work(sheet, line->slices, inner);
    case DRAW_VARYING:
        for (size_t i = 0; i < line->shares->events.count; i++) {
            const Cells cells = line->shares->events.items[i].cells;
            work += 3 + 1.5 * (cells.to - cells.from);
        }
        return work;
    case DRAW_CHOSEN:
        return 8 * (double)sheet->options.count;
    default:
        return after;
    }
}

/* A plane with no slope along the line that bounds all these cells. */
INLINED void bound_cells(Plane *result, const Plane *after, Cells cells, size_t lane, double sign) {
    if (cells.to - cells.from <= 2) {
        Plane last;
        plane_flatten(result, &after[cells.from], lane, sign);
        plane_flatten(&last, &after[cells.to - 1], lane, sign);
        plane_hull(result, &last, sign);
        return;
    }
    double extreme = -sign * INFINITY;
    for (uint32_t i = cells.from; i < cells.to; i++)
        extreme = outer_of(extreme, plane_extreme(&after[i], sign), sign);
    *result = FLAT(extreme);
    plane_round(result, plane_margin(0) * extreme, sign);
}

INLINED void average_added(Plane *before, const Plane *after, Plane *scratch, const Sheet *sheet,
                           const Line *line, double sign) {
    const Cells inner = inner_cells(sheet, line);
    if (!cells_are_empty(inner))
        convolve_cells(before, after, scratch, sheet, line->slices, inner, sign);
    const uint32_t outer[] = {0, (uint32_t)sheet_length(sheet) - 1};
    for (size_t i = 0; i < COUNT_OF(outer); i++)
        if (line->before.from <= outer[i] && outer[i] < line->before.to)
            bound_cells(&before[outer[i]], after,
                        sheet_after_draw(sheet, line, (Cells){outer[i], outer[i] + 1}),
                        sheet->after.lane, sign);
}

/* Each slice is a cell, and a plane's average over it is its value at the slice's mean. */
INLINED void average_alone(Plane *result, const Plane *after, const Sheet *sheet,
                           const Slices *slices, double sign) {
    const size_t lane = sheet->after.lane;
    const slong first = slices->first - sheet->after.first + 1;
    Plane sum = FLAT(0);
    Plane moment = FLAT(0);
    for (size_t j = 0; j < slices->count; j++) {
        const Plane term = plane_weight(slices->of[j].mass, sign) * after[first + (slong)j];
        sum += term;
        moment += slices->of[j].position * term;
    }
    add_tails(&sum, after, sheet, slices, first, first + (slong)slices->count - 1, sign);
    plane_at(result, &sum, lane, 0);
    *result += FLAT(lane > 0 ? moment[lane] : 0);
    plane_round(result, plane_margin(slices->roundings + slices->count) * sum[0], sign);
}

INLINED void average_shares(Plane *result, const Plane *after, const Shares *shares, size_t lane,
                            double sign) {
    *result = FLAT(0);
    for (size_t i = 0; i < shares->events.count; i++) {
        const Share *share = &shares->events.items[i];
        Plane bound = after[share->cells.from];
        if (lane > 0 || share->cells.to - share->cells.from > 1)
            bound_cells(&bound, after, share->cells, lane, sign);
        *result += plane_weight(share->mass, sign) * bound;
    }
    plane_round(result, plane_margin(shares->roundings + shares->events.count) * (*result)[0],
                sign);
}

/* Within a cell the scheduler takes one end of what it may choose. */
INLINED void choose_value(Plane *result, const Plane *after, const Sheet *sheet, GridSide side) {
    const size_t lane = sheet->after.lane;
    for (size_t i = 0; i < sheet->options.count; i++) {
        const CellOption *option = &sheet->options.items[i];
        const Plane *plane = &after[option->cell];
        const bool rises = (*plane)[lane] > 0;
        Plane best;
        plane_at(&best, plane, lane, option->ends[rises == (side != SIDE_LEAST)]);
        plane_round(&best, plane_margin(0) * (*plane)[0], side_sign(side));
        if (i == 0)
            *result = best;
        else
            plane_choose(result, &best, side);
    }
}

VECTORISED void average_line(Plane *before, const Plane *after, Plane *scratch, const Sheet *sheet,
                             const Line *line, GridSide side) {
    const double sign = side_sign(side);
    switch (sheet->draw) {
    case DRAW_NONE:
        for (uint32_t i = line->before.from; i < line->before.to; i++)
            before[i] = after[i];
        break;
    case DRAW_ADDED:
        average_added(before, after, scratch, sheet, line, sign);
        break;
    case DRAW_ALONE:
        average_alone(before, after, sheet, line->slices, sign);
        break;
    case DRAW_VARYING:
        average_shares(before, after, line->shares, sheet->after.lane, sign);
        break;
    case DRAW_CHOSEN:
        choose_value(before, after, sheet, side);
        break;
    }
}
