#include "engine/proof/grid/options.h"

/* An interval of the domain along the axis. NULL is no limit. */
typedef struct {
    const fmpq *low;
    const fmpq *high;
    const fmpq *step; /* it has only the multiples of this; NULL if it is real */
} Scaled;

static double place_in_cell(Arena *arena, const fmpq *value, double low_edge) {
    const fmpq *offset = rational_sub(arena, value, rational_from_double(arena, low_edge));
    return 2 * rational_to_double(offset, ROUND_DOWN) - 1;
}

/* False if the interval has no point in the cell, which is taken as [low edge, high edge). */
static bool meet(Arena *arena, CellOption *option, Scaled part, const Axis *axis) {
    const uint32_t cell = option->cell;
    const fmpq *low = cell > 0 ? rational_from_double(arena, axis->edges[cell - 1]) : NULL;
    const fmpq *edge =
        cell + 1 < axis->size ? rational_from_double(arena, axis->edges[cell]) : NULL;
    if (part.low && (!low || fmpq_cmp(part.low, low) > 0))
        low = part.low;
    if (low && part.step)
        low = rational_round_to(arena, low, part.step, ROUND_UP);
    if (low && ((edge && fmpq_cmp(low, edge) >= 0) || (part.high && fmpq_cmp(low, part.high) > 0)))
        return false;
    if (!axis_is_inner(axis, cell))
        return true;
    const fmpq *high = edge;
    if (part.step)
        high = rational_sub(arena, rational_round_to(arena, edge, part.step, ROUND_UP), part.step);
    if (part.high && fmpq_cmp(part.high, high) < 0)
        high = part.step ? rational_round_to(arena, part.high, part.step, ROUND_DOWN) : part.high;
    option->ends[0] = place_in_cell(arena, low, axis->edges[cell - 1]);
    option->ends[1] = place_in_cell(arena, high, axis->edges[cell - 1]);
    return true;
}

CellOptions options_list(Arena *arena, Intervals domain, const fmpq *factor, const Axis *axis) {
    assert(axis->even);
    CellOptions options = {0};
    const bool rises = fmpq_sgn(factor) > 0;
    for (size_t i = 0; i < domain.count; i++) {
        const Interval *interval = &domain.items[i];
        Scaled part = {0};
        Stretch values = {.span = SPAN_ALL};
        if (interval->integer)
            part.step = rises ? factor : rational_neg(arena, factor);
        if (interval->low) {
            part.low = rational_mul(arena, factor, rises ? interval->low : interval->high);
            part.high = rational_mul(arena, factor, rises ? interval->high : interval->low);
            values.span = span_hull(span_of_rational(part.low), span_of_rational(part.high));
        }
        const Cells cells = axis_cover(axis, values);
        for (uint32_t cell = cells.from; cell < cells.to; cell++) {
            Arena scratch = {0};
            CellOption option = {.cell = cell};
            if (meet(&scratch, &option, part, axis))
                LIST_PUSH(arena, &options, option);
            arena_clear(&scratch);
        }
    }
    assert(options.count > 0);
    return options;
}
