#include "engine/proof/grid/compile.h"

#include "engine/proof/grid/draw.h"

/* An image that meets more cells than this is lost. An unbounded one is seldom worth much. */
enum { MOST_COVERED = 2048, MOST_COVERED_UNBOUNDED = 64 };

/* The work of one evaluation on a box, of one term in that, and of one value of a varying law. */
enum { WORK_OF_BOX = 60, WORK_OF_TERM = 25, WORK_OF_LAW = 8000, WORK_OF_VALUE = 40 };

typedef struct {
    Arena *arena;
    Atlas *atlas;
    const Sheet *sheet;
    uint32_t cell[GRID_MAX_AXES]; /* of the line, on the other axes */
    Box box;
    SweepOps ops;
} Compiler;

static void emit(Compiler *compiler, const TreeStep *step, Cells cells, uint32_t row);

/* Makes the box that of some cells of the line. A continuous draw almost never hits an edge, so a
 * bound after it need not hold there. */
static const Box *box_of(Compiler *compiler, Cells cells) {
    const Sheet *sheet = compiler->sheet;
    const Distribution *law = sheet->tree.law;
    if (sheet->rank > 0) {
        Stretch side = axis_stretch(&sheet->after, cells);
        side.open_low = law && draw_is_continuous(law);
        box_set_side(&compiler->box, sheet->along, side);
    }
    tree_complete_box(&compiler->box, &sheet->tree);
    compiler->atlas->work += WORK_OF_BOX * (double)(1 + 3 * sheet->tree.derived.count);
    return &compiler->box;
}

static void push(Compiler *compiler, SweepOp op) {
    LIST_PUSH(compiler->arena, &compiler->ops, op);
    compiler->atlas->bytes += 2 * sizeof op;
}

static Affine *functions_new(Compiler *compiler, size_t count) {
    compiler->atlas->bytes += (double)count * sizeof(Affine);
    return NEW(compiler->arena, Affine, count);
}

static double middle_of(Span span) {
    return span.low / 2 + span.high / 2;
}

/* The box must be one cell. Along an axis with a lane, d = radius * t. */
static Affine affine_of(const Compiler *compiler, const Jet *jet) {
    const Box *box = &compiler->box;
    const Sheet *sheet = compiler->sheet;
    const Affine unknown = {.error = INFINITY, .span = jet->value.span};
    if (!span_is_bounded(jet->centre) || !span_is_bounded(jet->value.span))
        return unknown;
    Affine affine = {.plane = FLAT(middle_of(jet->centre)), .span = jet->value.span};
    affine.error = span_size(span_sub(jet->centre, SPAN_OF(affine.plane[0])));
    for (size_t j = 0; j < box->rank; j++) {
        const double radius = span_size(box->offset[j]);
        Span change = span_mul(jet->slope[j], SPAN_OF(radius));
        if (radius < INFINITY && radius > 0 && span_is_bounded(change)) {
            const size_t lane = (j == sheet->along ? &sheet->after : &sheet->axes[j])->lane;
            assert(lane > 0);
            affine.plane[lane] = middle_of(change);
            change = span_sub(change, SPAN_OF(affine.plane[lane]));
        } else if (radius > 0 && !span_is_zero(jet->slope[j])) {
            return unknown;
        }
        affine.error = sum_above(affine.error, radius > 0 ? span_size(change) : 0);
    }
    return affine;
}

static void find_images(Compiler *compiler, Affine *images, const TreeStep *leaf, uint32_t cell) {
    const Sheet *target = &compiler->atlas->sheets[leaf->station];
    const Box *box = box_of(compiler, (Cells){cell, cell + 1});
    double covered = 1;
    bool bounded = true;
    for (size_t k = 0; k < target->rank; k++) {
        if (target->axes[k].size == 1) {
            images[k].cells = (Cells){0, 1};
            continue;
        }
        Jet jet;
        jet_of_poly(&jet, leaf->images[k], box);
        images[k] = affine_of(compiler, &jet);
        images[k].cells = axis_cover(&target->axes[k], jet.value);
        covered *= images[k].cells.to - images[k].cells.from;
        bounded &= span_is_bounded(jet.value.span);
        compiler->atlas->work += WORK_OF_BOX + WORK_OF_TERM * (double)leaf->images[k]->count;
    }
    if (covered > (bounded ? MOST_COVERED : MOST_COVERED_UNBOUNDED))
        images[0].cells = (Cells){0, 0};
}

/* Where the images do not change along the line, all its cells share one set of them. */
static void emit_gather(Compiler *compiler, const TreeStep *leaf, Cells cells, uint32_t row) {
    if (cells_are_empty(cells))
        return;
    const size_t rank = compiler->atlas->sheets[leaf->station].rank;
    unsigned read = 0;
    for (size_t k = 0; k < rank; k++)
        read |= tree_axes_read(&compiler->sheet->tree, leaf->images[k]);
    const bool varies = read >> compiler->sheet->along & 1;
    const uint32_t count = varies ? cells.to - cells.from : 1;
    Affine *images = functions_new(compiler, count * rank);
    for (uint32_t i = 0; i < count; i++)
        find_images(compiler, images + i * rank, leaf, cells.from + i);
    push(compiler, (SweepOp){.kind = OP_GATHER,
                             .row = row,
                             .cells = cells,
                             .step = leaf,
                             .functions = images,
                             .origin = cells.from,
                             .pitch = varies ? rank : 0});
}

/* Whether a shift takes the cell into a single one. An outer cell must land within an outer one. */
static bool lands_whole(const Axis *source, uint32_t cell, slong offset, const Axis *target) {
    if (cell == 0)
        return offset <= 0;
    return cell + 1 < source->size || cell + offset >= (slong)target->size - 1;
}

/* Sets where the line lands on the axes that it does not run along. False if that is not one cell.
 */
static bool place_shift(Compiler *compiler, SweepOp *op, const CellShift *shift,
                        const Sheet *target) {
    const Sheet *sheet = compiler->sheet;
    for (size_t k = 0; k < target->rank; k++) {
        const Axis *axis = &target->axes[k];
        const size_t j = shift->source[k];
        if (j == sheet->along || k == shift->sum) {
            op->stride = target->strides[k];
            op->offset = shift->offset[k] + (k == shift->sum ? compiler->cell[j] : 0);
            op->axis = axis;
            if (k == shift->sum && !axis_is_inner(&sheet->axes[j], compiler->cell[j]))
                return false;
        } else if (j < GRID_MAX_AXES) {
            if (!lands_whole(&sheet->axes[j], compiler->cell[j], shift->offset[k], axis))
                return false;
            op->base += target->strides[k] * axis_clamp(axis, compiler->cell[j] + shift->offset[k]);
        } else if (axis->size > 1) {
            Jet jet;
            jet_of_poly(&jet, op->step->images[k], box_of(compiler, op->cells));
            const Cells cells = axis_cover(axis, jet.value);
            if (cells.to - cells.from > 1)
                return false;
            op->base += target->strides[k] * cells.from;
        }
    }
    return true;
}

/* Whether a SHIFT or a SUM can serve this cell of the line. It can serve all the inner ones. */
static bool suits(const SweepOp *op, const Axis *line, uint32_t cell) {
    if (op->kind == OP_SUM)
        return axis_is_inner(line, cell);
    return op->stride == 0 || lands_whole(line, cell, op->offset, op->axis);
}

static void emit_arrival(Compiler *compiler, const TreeStep *leaf, Cells cells, uint32_t row) {
    const Sheet *sheet = compiler->sheet;
    const CellShift *shift = &sheet->shifts[leaf->leaf];
    SweepOp op = {
        .kind = OP_SHIFT, .row = row, .cells = cells, .step = leaf, .axis = &sheet->after};
    if (!shift->possible ||
        !place_shift(compiler, &op, shift, &compiler->atlas->sheets[leaf->station])) {
        emit_gather(compiler, leaf, cells, row);
        return;
    }
    op.kind = shift->sum < GRID_MAX_AXES ? OP_SUM : OP_SHIFT;
    if (!suits(&op, &sheet->after, cells.from))
        op.cells.from++;
    if (op.cells.from < cells.to && !suits(&op, &sheet->after, cells.to - 1))
        op.cells.to--;
    emit_gather(compiler, leaf, (Cells){cells.from, op.cells.from}, row);
    emit_gather(compiler, leaf, (Cells){op.cells.to, cells.to}, row);
    if (!cells_are_empty(op.cells))
        push(compiler, op);
}

/* Where a test or a chance takes its first branch. */
static Holds takes_first(Compiler *compiler, const TreeStep *step, Cells cells) {
    const Box *box = box_of(compiler, cells);
    compiler->atlas->work += 4 * WORK_OF_TERM;
    if (step->kind == TREE_TEST)
        return jet_pred_holds(step->guard, box);
    Jet jet;
    jet_of_ratio(&jet, step->chance, box);
    if (jet.value.span.low >= 1)
        return HOLDS_EVERYWHERE;
    return jet.value.span.high <= 0 ? HOLDS_NOWHERE : HOLDS_PERHAPS;
}

static void emit_both(Compiler *compiler, const TreeStep *step, Cells cells, uint32_t row) {
    emit(compiler, step->next[0], cells, row);
    emit(compiler, step->next[1], cells, row + 1);
    SweepOp op = {.kind = OP_EITHER, .row = row, .cells = cells, .step = step};
    if (step->kind == TREE_DEMON || step->kind == TREE_COIN)
        op.kind = step->kind == TREE_DEMON ? OP_DEMON : OP_COIN;
    if (step->kind == TREE_CHANCE) {
        Affine *chances = functions_new(compiler, cells.to - cells.from);
        for (uint32_t i = cells.from; i < cells.to; i++) {
            Jet jet;
            jet_of_ratio(&jet, step->chance, box_of(compiler, (Cells){i, i + 1}));
            chances[i - cells.from] = affine_of(compiler, &jet);
        }
        op.kind = OP_CHANCE;
        op.functions = chances;
        op.origin = cells.from;
        op.pitch = 1;
    }
    push(compiler, op);
}

/* Neighbouring cells with the same verdict, whose operations are not yet emitted. */
typedef struct {
    const TreeStep *step;
    uint32_t row;
    Cells cells;
    Holds holds;
} Pending;

static void flush(Compiler *compiler, const Pending *pending) {
    if (cells_are_empty(pending->cells))
        return;
    if (pending->holds == HOLDS_PERHAPS)
        emit_both(compiler, pending->step, pending->cells, pending->row);
    else
        emit(compiler, pending->step->next[pending->holds == HOLDS_NOWHERE], pending->cells,
             pending->row);
}

/* Halves the cells until each part has a verdict, or is a single cell. */
static void bisect(Compiler *compiler, Pending *pending, Cells cells) {
    const Holds holds = takes_first(compiler, pending->step, cells);
    if (holds == HOLDS_PERHAPS && cells.to - cells.from > 1) {
        const uint32_t middle = cells.from + (cells.to - cells.from) / 2;
        bisect(compiler, pending, (Cells){cells.from, middle});
        bisect(compiler, pending, (Cells){middle, cells.to});
        return;
    }
    if (holds != pending->holds) {
        flush(compiler, pending);
        pending->cells.from = cells.from;
        pending->holds = holds;
    }
    pending->cells.to = cells.to;
}

static void emit(Compiler *compiler, const TreeStep *step, Cells cells, uint32_t row) {
    const Atlas *atlas = compiler->atlas;
    if (atlas->work > atlas->witness->work || atlas->bytes > GRID_MAX_BYTES)
        return;
    if (step->kind == TREE_END || step->kind == TREE_LATE) {
        push(compiler, (SweepOp){.kind = OP_FILL, .row = row, .cells = cells, .step = step});
    } else if (step->kind == TREE_STATION) {
        emit_arrival(compiler, step, cells, row);
    } else if (step->kind == TREE_DEMON || step->kind == TREE_COIN) {
        emit_both(compiler, step, cells, row);
    } else {
        Pending pending = {step, row, {cells.from, cells.from}, HOLDS_PERHAPS};
        bisect(compiler, &pending, cells);
        flush(compiler, &pending);
    }
}

void line_compile(Arena *arena, Atlas *atlas, const Sheet *sheet, size_t line) {
    Compiler compiler = {.arena = arena, .atlas = atlas, .sheet = sheet, .box.rank = sheet->rank};
    for (size_t j = 0; j < sheet->rank; j++) {
        if (j == sheet->along)
            continue;
        const uint32_t cell = sheet_cell_of_line(sheet, line, j);
        compiler.cell[j] = cell;
        box_set_side(&compiler.box, j, axis_stretch(&sheet->axes[j], (Cells){cell, cell + 1}));
    }
    Line *made = &sheet->lines[line];
    Cells cells = {0, sheet->after.size};
    if (sheet->draw == DRAW_VARYING) {
        size_t values = 0;
        made->shares = shares_find(arena, &sheet->tree, box_of(&compiler, cells), &sheet->after,
                                   atlas->witness->depth, &values);
        atlas->work += WORK_OF_LAW + WORK_OF_VALUE * (double)values;
        atlas->bytes += 2 * (double)made->shares->events.count * sizeof(Share);
    }
    made->slices = sheet_line_slices(arena, atlas, sheet, line);
    if (sheet_line_is_lost(sheet, made))
        return;
    cells = sheet_after_draw(sheet, made, (Cells){0, (uint32_t)sheet_length(sheet)});
    emit(&compiler, sheet->tree.root, cells, 0);
    made->ops = compiler.ops;
}
