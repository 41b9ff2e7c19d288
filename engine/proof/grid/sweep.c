#include "engine/proof/grid/sweep.h"

#include "engine/base/parallel.h"
#include "engine/proof/grid/average.h"
#include "engine/proof/grid/gather.h"

/* The scratch holds a row for each level of the tree, one line of results, the average's room, and
 * the pairs of the leaves that have a sum. */
static size_t rows_room(const Sheet *sheet) {
    return (sheet->tree.height + 1) * sheet->after.size;
}

static size_t pairs_of_leaf(const Atlas *atlas, const Sheet *sheet, size_t leaf) {
    if (!sheet->shifts[leaf].possible || sheet->shifts[leaf].sum == GRID_MAX_AXES)
        return 0;
    return sheet_cells(&atlas->sheets[sheet->tree.leaves.items[leaf]->station]);
}

static size_t pairs_room(const Atlas *atlas, const Sheet *sheet) {
    size_t room = 0;
    for (size_t i = 0; i < sheet->tree.leaves.count; i++)
        room += pairs_of_leaf(atlas, sheet, i);
    return room;
}

size_t sweep_room(const Atlas *atlas, const Sheet *sheet) {
    return rows_room(sheet) + sheet_length(sheet) + average_room(sheet) + pairs_room(atlas, sheet);
}

static double gather_work(const Atlas *atlas, const SweepOp *op) {
    const size_t rank = atlas->sheets[op->step->station].rank;
    const uint32_t end = op->pitch > 0 ? op->cells.to : op->cells.from + 1;
    double work = op->cells.to - op->cells.from;
    for (uint32_t i = op->cells.from; i < end; i++) {
        const Affine *images = op->functions + (i - op->origin) * op->pitch;
        double covered = 1;
        for (size_t k = 0; k < rank; k++)
            covered *= images[k].cells.to - images[k].cells.from;
        work += 10 + (double)rank * (4 + 4 * covered);
    }
    return work;
}

double sweep_work(const Atlas *atlas, const Sheet *sheet) {
    static const double per_cell[] = {
        [OP_FILL] = 0.3,  [OP_SHIFT] = 1,  [OP_SUM] = 1.2, [OP_EITHER] = 4,
        [OP_DEMON] = 2.5, [OP_COIN] = 1.8, [OP_CHANCE] = 7};
    double work = 30 + (double)sheet->line_count + 5 * (double)pairs_room(atlas, sheet);
    for (size_t l = 0; l < sheet->line_count; l++) {
        const Line *line = &sheet->lines[l];
        for (size_t o = 0; o < line->ops.count; o++) {
            const SweepOp *op = &line->ops.items[o];
            work += op->kind == OP_GATHER
                        ? gather_work(atlas, op)
                        : 6 + per_cell[op->kind] * (op->cells.to - op->cells.from);
        }
        if (!cells_are_empty(line->before))
            work += 20 + average_work(sheet, line);
    }
    return work;
}

/* Nothing is rounded here: each lane of the result is one lane of the source, or 0. */
INLINED void shift_cells(Plane *row, const SweepOp *op, const CellShift *shift,
                         const Plane *planes) {
    const Cells cells = op->cells;
    planes_copy(row + cells.from, cells.to - cells.from, planes + op->base, op->stride, op->axis,
                cells.from + op->offset);
    for (uint32_t i = cells.from; !shift->same_lanes && i < cells.to; i++)
        row[i] = FLAT(row[i][0]) + row[i][1] * shift->lanes[1] + row[i][2] * shift->lanes[2] +
                 row[i][3] * shift->lanes[3];
}

/* Where an image is the sum of two coordinates, a cell lands across two cells. Half of their pair's
 * slope goes to each coordinate; the lanes see to that. */
INLINED void pair_for_sum(Plane *result, const Plane *a, const Plane *b, const CellShift *shift,
                          size_t lane, double sign) {
    Plane pair;
    const double bend = plane_bend(a, b, lane);
    plane_pair(&pair, a, b, lane, bend, sign);
    double size = (*a)[0] + (*b)[0];
    if (plane_turns_negative(&pair, sign) || (sign > 0 && bend > size / 40)) {
        /* At a jump the plane overshoots, and a scheduler would seek that out. */
        Plane other;
        plane_flatten(&pair, a, lane, sign);
        plane_flatten(&other, b, lane, sign);
        plane_hull(&pair, &other, sign);
        size = pair[0];
    }
    Plane plane = FLAT(pair[0]) + pair[1] * shift->lanes[1] + pair[2] * shift->lanes[2] +
                  pair[3] * shift->lanes[3];
    plane_round(&plane, plane_margin(0) * size, sign);
    *result = plane;
}

/* Many cells land on one pair, so all pairs are made first, each in the place of its first cell. */
INLINED void pair_table(Plane *pairs, const Plane *planes, const Sheet *target,
                        const CellShift *shift, double sign) {
    const Axis *axis = &target->axes[shift->sum];
    const size_t stride = target->strides[shift->sum];
    for (size_t block = 0; block < sheet_cells(target); block += stride * axis->size)
        for (size_t i = block; i < block + stride * axis->size; i++) {
            const size_t next = i < block + stride * (axis->size - 1) ? i + stride : i;
            pair_for_sum(&pairs[i], &planes[i], &planes[next], shift, axis->lane, sign);
        }
}

INLINED void add_cells(Plane *row, const SweepOp *op, const CellShift *shift, LeafBound leaf,
                       double sign) {
    const Axis axis = *op->axis;
    const Cells cells = op->cells;
    const Plane *pairs = leaf.pairs + op->base;
    const Plane *outer = leaf.planes + op->base;
    const size_t stride = op->stride;
    const slong direction = shift->direction;
    slong first = direction * (slong)cells.from + op->offset;
    for (uint32_t i = cells.from; i < cells.to; i++, first += direction)
        if (first >= 0)
            row[i] = pairs[stride * axis_clamp(&axis, first)];
        else
            pair_for_sum(&row[i], outer, outer, shift, axis.lane, sign);
}

INLINED void toss_cells(Plane *first, const Plane *second, Cells cells, CoinOdds odds,
                        double sign) {
    const double yes = plane_weight(odds.yes, sign);
    const double no = plane_weight(odds.no, sign);
    const double open = plane_weight(odds.open, sign);
    const double margin = plane_margin(odds.roundings);
    for (uint32_t i = cells.from; i < cells.to; i++) {
        Plane sum = yes * first[i] + no * second[i];
        if (open > 0) {
            plane_hull(&first[i], &second[i], sign);
            sum += open * first[i];
        }
        plane_round(&sum, margin * sum[0], sign);
        first[i] = sum;
    }
}

/* Replaces a by a bound on b + p (a - b). The product of the two planes' slopes is a remainder. If
 * p may leave [0, 1], only its range is used: the result is then between those at the two ends. */
INLINED void blend(Plane *a, const Plane *b, const Affine *chance, double sign) {
    const double error = plane_margin(0) * ((*a)[0] + (*b)[0]);
    if (chance->span.low >= 0 && chance->span.high <= 1 && chance->error < 1) {
        const double p = chance->plane[0];
        const Plane slopes = chance->plane - FLAT(p);
        const Plane difference = *a - *b;
        const double spread = plane_spread(&difference);
        const double rest =
            plane_spread(&slopes) * spread + chance->error * (fabs(difference[0]) + spread);
        Plane plane = p * *a + (1 - p) * *b + difference[0] * slopes + FLAT(sign * rest);
        if (fabs(p) + plane_spread(&slopes) <= 2 && !plane_turns_negative(&plane, sign)) {
            plane_round(&plane, 4 * error, sign);
            *a = plane;
            return;
        }
    }
    const double low = smaller(larger(chance->span.low, 0), 1);
    const double high = smaller(larger(chance->span.high, 0), 1);
    Plane other = high * *a + (1 - high) * *b;
    *a = low * *a + (1 - low) * *b;
    plane_round(&other, error, sign);
    plane_round(a, error, sign);
    plane_hull(a, &other, sign);
}

INLINED void combine(Plane *first, const Plane *second, const SweepOp *op, GridSide side) {
    const double sign = side_sign(side);
    const Cells cells = op->cells;
    if (op->kind == OP_COIN)
        toss_cells(first, second, cells, op->step->odds, sign);
    else if (op->kind == OP_EITHER)
        for (uint32_t i = cells.from; i < cells.to; i++)
            plane_hull(&first[i], &second[i], sign);
    else if (op->kind == OP_DEMON)
        for (uint32_t i = cells.from; i < cells.to; i++)
            plane_choose(&first[i], &second[i], side);
    else
        for (uint32_t i = cells.from; i < cells.to; i++)
            blend(&first[i], &second[i], &op->functions[i - op->origin], sign);
}

INLINED void run_ops(const Sweeper *sweeper, const Sheet *sheet, SweepOps ops,
                     const LeafBound *leaves, GridSide side) {
    for (size_t o = 0; o < ops.count; o++) {
        const SweepOp *op = &ops.items[o];
        Plane *row = sweeper->scratch + (size_t)op->row * sheet->after.size;
        if (op->kind >= OP_EITHER) {
            combine(row, row + sheet->after.size, op, side);
            continue;
        }
        const LeafBound leaf = leaves[op->step->leaf];
        const Cells cells = op->cells;
        if (!leaf.planes)
            for (uint32_t i = cells.from; i < cells.to; i++)
                row[i] = FLAT(leaf.constant);
        else if (op->kind == OP_SHIFT)
            shift_cells(row, op, &sheet->shifts[op->step->leaf], leaf.planes);
        else if (op->kind == OP_SUM)
            add_cells(row, op, &sheet->shifts[op->step->leaf], leaf, side_sign(side));
        else
            gather_cells(row, op, &sweeper->atlas->sheets[op->step->station], leaf.planes,
                         sheet->draw == DRAW_ALONE && sheet->after.lane > 0, side_sign(side));
    }
}

INLINED bool keep_better(const Sweeper *sweeper, Plane *old, const Plane *fresh, Cells cells) {
    const double sign = side_sign(sweeper->side);
    const double relative = sweeper->relative_gain;
    double most = 0;
    for (uint32_t i = cells.from; i < cells.to; i++) {
        const double gain = sign * (old[i][0] - fresh[i][0]);
        most = larger(most, gain - relative * fresh[i][0]);
        if (gain >= 0)
            old[i] = fresh[i];
    }
    return most > sweeper->absolute_gain;
}

VECTORISED bool sweep_sheet(const Sweeper *sweeper, Plane *table, const Sheet *sheet,
                            LeafBound *leaves) {
    Plane *fresh = sweeper->scratch + rows_room(sheet);
    Plane *room = fresh + sheet_length(sheet);
    Plane *pairs = room + average_room(sheet);
    for (size_t i = 0; i < sheet->tree.leaves.count; i++) {
        if (!leaves[i].planes || pairs_of_leaf(sweeper->atlas, sheet, i) == 0)
            continue;
        const Sheet *target = &sweeper->atlas->sheets[sheet->tree.leaves.items[i]->station];
        pair_table(pairs, leaves[i].planes, target, &sheet->shifts[i], side_sign(sweeper->side));
        leaves[i].pairs = pairs;
        pairs += sheet_cells(target);
    }
    bool gains = false;
    for (size_t l = 0; l < sheet->line_count; l++) {
        const Line *line = &sheet->lines[l];
        if (cells_are_empty(line->before) || sheet_line_is_lost(sheet, line))
            continue;
        if (sweeper->side == SIDE_UPPER)
            run_ops(sweeper, sheet, line->ops, leaves, SIDE_UPPER);
        else if (sweeper->side == SIDE_LOWER)
            run_ops(sweeper, sheet, line->ops, leaves, SIDE_LOWER);
        else
            run_ops(sweeper, sheet, line->ops, leaves, SIDE_LEAST);
        Plane *planes = table + l * sheet_length(sheet);
        average_line(sweeper->improves ? fresh : planes, sweeper->scratch, room, sheet, line,
                     sweeper->side);
        if (sweeper->improves)
            gains |= keep_better(sweeper, planes, fresh, line->before);
    }
    return gains;
}
