/* A point at t in cell i, plus a draw at u in slice j, lands at (t + u) / 2 across the cells i + j
 * and i + j + 1. So one plane is first laid over each pair of neighbours. The average of that over
 * the slice is its value at the slice's mean. For a smooth function this loses the square of the
 * width in each step, where taking the worse of the two cells would lose the width itself.
 *
 * No sum is ever updated by a subtraction, so small values keep their digits beside large ones. */
#include "engine/proof/grid/convolve.h"

#include "engine/base/parallel.h"

/* Fewer slices than this that are alike are not worth a sliding sum. */
enum { LEAST_LEVEL = 6 };

/* The count of the cell after the draw in which the first slice begins, from cell 0 before it. */
static slong offset_of(const Sheet *sheet, const Slices *slices) {
    return sheet->axes[sheet->along].first + slices->first - sheet->after.first;
}

/* The slices of an exponential draw go on to the outer cell. This is how many more cells than
 * `cells` that takes. */
static size_t run_out(const Sheet *sheet, const Slices *slices, Cells cells) {
    const slong offset = offset_of(sheet, slices);
    const slong more =
        slices->first < 0 ? cells.from + offset : (slong)sheet->after.size - (cells.to + offset);
    return slices->kind == SLICES_GEOMETRIC && more > 0 ? (size_t)more : 0;
}

static size_t padded_length(const Sheet *sheet, const Slices *slices, Cells cells) {
    return cells.to - cells.from + slices->count + run_out(sheet, slices, cells);
}

size_t convolve_room(const Sheet *sheet) {
    const Cells inner = {1, (uint32_t)sheet_length(sheet) - 1};
    size_t longest = sheet->slices ? padded_length(sheet, sheet->slices, inner) : 0;
    for (size_t l = 0; !sheet->slices && l < sheet->line_count; l++)
        if (sheet->lines[l].slices)
            longest = FLINT_MAX(longest, padded_length(sheet, sheet->lines[l].slices, inner));
    return 4 * longest + 2;
}

double convolve_work(const Sheet *sheet, const Slices *slices, Cells cells) {
    const double count = cells.to - cells.from;
    const double padded = (double)padded_length(sheet, slices, cells);
    const size_t level = slices->level.to - slices->level.from;
    if (slices->kind == SLICES_UNIFORM)
        return 1.5 * padded + 2.5 * count;
    if (slices->kind == SLICES_GEOMETRIC)
        return 9 * padded;
    const double terms = (double)(slices->count - (level < LEAST_LEVEL ? 0 : level));
    return (slices->kind == SLICES_ATOMS ? 2 : 6) * padded + count * (3 + 0.55 * terms);
}

/* sums[i] is the sum of `length` terms from terms[i] on. A window is the end of one block of that
 * length and the start of the next (van Herk, Gil and Werman). */
INLINED void slide(Plane *sums, const Plane *terms, size_t count, size_t length) {
    for (size_t i = 0; length == 0 && i < count; i++)
        sums[i] = FLAT(0);
    for (size_t block = 0; length > 0 && block < count; block += length) {
        const size_t end = block + length < count ? block + length : count;
        Plane sum = FLAT(0);
        for (size_t i = block + length; i-- > end;)
            sum += terms[i];
        for (size_t i = end; i-- > block;) {
            sum += terms[i];
            sums[i] = sum;
        }
        sum = FLAT(0);
        for (size_t i = block + 1; i < end; i++) {
            sum += terms[i + length - 1];
            sums[i] += sum;
        }
    }
}

/* A uniform draw over m whole cells needs no pairs. Let s = (t + 1)/2, and let a and b be the first
 * and the last of the m + 1 cells, with the slopes f and g along the line. Without those slopes, m
 * times the average is exactly the sum of the others, plus (1 - s) a + s b + s (1 - s) (f - g). */
INLINED void average_uniform(Plane *before, const Plane *padded, Plane *sums, size_t count,
                             const Sheet *sheet, const Slices *slices, double sign) {
    const size_t m = slices->count;
    const size_t lane = sheet->after.lane;
    const Plane along = UNIT_PLANES[lane];
    const Plane across = (Plane){1, 1, 1, 1} - along;
    const double share = 1 / (double)m;
    const double margin = plane_margin(m) * share;
    slide(sums, padded + 1, count, m - 1);
    for (size_t i = 0; i < count; i++) {
        const Plane *a = &padded[i];
        const Plane *b = &padded[i + m];
        const Plane half = 0.5 * (*b - *a) * across;
        const Plane inner = sums[i] * across;
        const double bump = larger(sign * ((*a)[lane] - (*b)[lane]), 0) / 4;
        Plane plane = inner + 0.5 * (*a + *b) * across + half[0] * along +
                      FLAT(sign * (bump + plane_spread(&half)));
        double size = inner[0] + (*a)[0] + (*b)[0];
        if (plane_turns_negative(&plane, sign)) {
            plane = inner;
            size = inner[0];
        }
        plane *= share;
        plane_round(&plane, margin * size, sign);
        before[i] = plane;
    }
}

/* Beside each pair's plane go these numbers, which are summed in the same way. At a jump a lower
 * plane turns negative, but it gives the sum its slope; so only the sum falls back on flat bounds.
 */
enum { EXTRA_SLOPE, EXTRA_FLAT, EXTRA_SIZE, EXTRA_BEND };

/* Over a slice on which the draw is uniform, the bend averages out but for the bump that is found
 * above. So it counts only as far as the slice is uneven. */
INLINED void make_pairs(Plane *cells, Plane *extras, size_t count, size_t lane, double sign) {
    for (size_t k = 0; k < count; k++) {
        const Plane *a = &cells[k];
        const Plane *b = &cells[k + 1];
        const double flat = sign < 0 ? smaller(plane_extreme(a, sign), plane_extreme(b, sign)) : 0;
        const double bump = larger(sign * ((*a)[lane] - (*b)[lane]), 0) / 4;
        extras[k] = (Plane){(*b)[0] - (*a)[0], flat, (*a)[0] + (*b)[0], plane_bend(a, b, lane)};
        plane_pair(&cells[k], a, b, lane, bump, sign);
    }
}

/* The plane on a cell, from the sums over the pairs; in that of the slopes, each is weighted by its
 * slice's position too, and in that of the bends by its unevenness. */
INLINED void unpair(Plane *result, const Plane *sum, const Plane *extra, size_t lane, double margin,
                    double sign) {
    const Plane halved = (Plane){1, 1, 1, 1} - 0.5 * UNIT_PLANES[lane];
    Plane plane = *sum * halved + FLAT(0.5 * (*extra)[EXTRA_SLOPE] + sign * (*extra)[EXTRA_BEND]);
    double size = (*extra)[EXTRA_SIZE];
    if (plane_turns_negative(&plane, sign)) {
        size = (*extra)[EXTRA_FLAT];
        plane = FLAT(size);
    }
    plane_round(&plane, margin * size, sign);
    *result = plane;
}

/* Each sum is the nearest pair with its weight, plus `ratio` times the next sum. The last pair lies
 * in an outer cell, like all beyond it, so it is its own average. A sum that has faded is replaced
 * by a bound, before it can underflow. */
INLINED void average_geometric(Plane *before, const Plane *pairs, const Plane *extras, size_t count,
                               size_t more, const Sheet *sheet, const Slices *slices, double sign) {
    const bool down = slices->first < 0;
    const size_t length = count + more;
    const double mass = slices->of[0].mass;
    const double ratio = slices->ratio;
    const Plane weights = {slices->of[0].position, 1, 1, slices->of[0].unevenness};
    const double margin = plane_margin((slices->roundings + 2) * (length + 1));
    Plane sum = pairs[down ? 0 : length];
    Plane extra = extras[down ? 0 : length];
    for (size_t step = 0; step < length; step++) {
        const size_t k = down ? step + 1 : length - 1 - step;
        sum = mass * pairs[k] + ratio * sum;
        extra = mass * extras[k] + ratio * extra;
        if (extra[EXTRA_SIZE] < FAINTEST / 64 && extra[EXTRA_SIZE] > 0) {
            sum = FLAT(sign > 0 ? FAINTEST / 4 : 0);
            extra = (Plane){0, 0, sum[0], 0};
        }
        const Plane weighted = weights * extra;
        if (step >= more)
            unpair(&before[down ? step - more : k], &sum, &weighted, sheet->after.lane, margin,
                   sign);
    }
}

/* Adds the terms of some slices. Two sums of each kind keep the processor's adders busy. */
INLINED void add_slices(Plane *sum, Plane *extra, const Plane *terms, const Plane *extras,
                        const Plane *weights, size_t from, size_t to) {
    Plane sums[2] = {FLAT(0), FLAT(0)};
    Plane extra_sums[2] = {FLAT(0), FLAT(0)};
    size_t j = from;
    for (; j + 1 < to; j += 2) {
        sums[0] += weights[j][EXTRA_SIZE] * terms[j];
        extra_sums[0] += weights[j] * extras[j];
        sums[1] += weights[j + 1][EXTRA_SIZE] * terms[j + 1];
        extra_sums[1] += weights[j + 1] * extras[j + 1];
    }
    if (j < to) {
        sums[0] += weights[j][EXTRA_SIZE] * terms[j];
        extra_sums[0] += weights[j] * extras[j];
    }
    *sum += sums[0] + sums[1];
    *extra += extra_sums[0] + extra_sums[1];
}

/* `terms` are pairs; or for a draw of integers the cells themselves, and `extras` is then of no
 * use. */
INLINED void average_slices(Plane *before, const Plane *after, const Plane *terms,
                            const Plane *extras, Plane *scratch, Cells cells, const Sheet *sheet,
                            const Slices *slices, double sign) {
    const size_t count = cells.to - cells.from;
    const bool paired = slices->kind != SLICES_ATOMS;
    const Cells level =
        slices->level.to - slices->level.from < LEAST_LEVEL ? (Cells){0, 0} : slices->level;
    Plane *windows = scratch;
    Plane *extra_windows = windows + count;
    Plane *weights = extra_windows + count;
    for (size_t j = 0; j < slices->count; j++) {
        const Slice *slice = &slices->of[j];
        weights[j] =
            plane_weight(slice->mass, sign) * (Plane){slice->position, 1, 1, slice->unevenness};
    }
    slide(windows, terms + level.from, count, level.to - level.from);
    slide(extra_windows, extras + level.from, count, level.to - level.from);
    const double margin = plane_margin(slices->roundings + slices->count);
    for (size_t i = 0; i < count; i++) {
        const slong first = cells.from + (slong)i + offset_of(sheet, slices);
        Plane sum = FLAT(0);
        add_tails(&sum, after, sheet, slices, first + paired, first + (slong)slices->count - 1,
                  sign);
        Plane extra = {0, plane_extreme(&sum, sign), sum[0], 0};
        sum += weights[level.from][EXTRA_SIZE] * windows[i];
        extra += weights[level.from] * extra_windows[i];
        add_slices(&sum, &extra, terms + i, extras + i, weights, 0, level.from);
        add_slices(&sum, &extra, terms + i, extras + i, weights, level.to, slices->count);
        before[i] = sum;
        if (paired)
            unpair(&before[i], &sum, &extra, sheet->after.lane, margin, sign);
        else
            plane_round(&before[i], margin * sum[0], sign);
    }
}

INLINED void convolve(Plane *before, const Plane *after, Plane *scratch, const Sheet *sheet,
                      const Slices *slices, Cells cells, double sign) {
    const SlicesKind kind = slices->kind;
    const size_t count = cells.to - cells.from;
    const size_t more = run_out(sheet, slices, cells);
    slong first = cells.from + offset_of(sheet, slices);
    size_t length = padded_length(sheet, slices, cells) - (kind == SLICES_ATOMS);
    if (kind == SLICES_GEOMETRIC) {
        first -= slices->first < 0 ? (slong)more + 1 : 0;
        length++;
    }
    Plane *padded = scratch;
    if (kind == SLICES_UNIFORM && first >= 0 && first + (slong)length <= (slong)sheet->after.size) {
        average_uniform(before + cells.from, after + first, scratch, count, sheet, slices, sign);
        return;
    }
    planes_copy(padded, length, after, 1, &sheet->after, first);
    Plane *extras = kind == SLICES_ATOMS ? padded : padded + length;
    if (kind == SLICES_SPREAD || kind == SLICES_GEOMETRIC)
        make_pairs(padded, extras, length - 1, sheet->after.lane, sign);
    before += cells.from;
    if (kind == SLICES_UNIFORM)
        average_uniform(before, padded, padded + length, count, sheet, slices, sign);
    else if (kind == SLICES_GEOMETRIC)
        average_geometric(before, padded, extras, count, more, sheet, slices, sign);
    else
        average_slices(before, after, padded, extras, extras + length, cells, sheet, slices, sign);
}

VECTORISED void convolve_cells(Plane *before, const Plane *after, Plane *scratch,
                               const Sheet *sheet, const Slices *slices, Cells cells, double sign) {
    assert(sheet->draw == DRAW_ADDED && cells.from > 0 && cells.to < sheet_length(sheet));
    if (sign > 0)
        convolve(before, after, scratch, sheet, slices, cells, ABOVE);
    else
        convolve(before, after, scratch, sheet, slices, cells, BELOW);
}
