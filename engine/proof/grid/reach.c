#include "engine/proof/grid/reach.h"

#include "engine/proof/grid/compile.h"

enum { WORK_OF_MARK = 4 };

typedef struct {
    size_t sheet;
    size_t line;
} Place;

typedef struct {
    Arena *arena;
    Arena scratch;
    Atlas *atlas;
    bool **waiting; /* for each line of each sheet, whether it is among those below */
    LIST(Place) grown;
} Explorer;

static void mark(Explorer *explorer, size_t s, size_t index) {
    const Sheet *sheet = &explorer->atlas->sheets[s];
    const size_t line = index / sheet_length(sheet);
    const uint32_t cell = (uint32_t)(index % sheet_length(sheet));
    Cells *reached = &sheet->lines[line].before;
    explorer->atlas->work += WORK_OF_MARK;
    if (reached->from <= cell && cell < reached->to)
        return;
    *reached = cells_hull(*reached, (Cells){cell, cell + 1});
    if (!explorer->waiting[s][line])
        LIST_PUSH(&explorer->scratch, &explorer->grown, (Place){s, line});
    explorer->waiting[s][line] = true;
}

static void mark_box(Explorer *explorer, size_t s, const Affine *images) {
    const Sheet *sheet = &explorer->atlas->sheets[s];
    if (cells_are_empty(images[0].cells)) {
        explorer->atlas->escapes = true;
        return;
    }
    uint32_t cell[GRID_MAX_AXES];
    size_t index = sheet_first_cell(cell, sheet, images);
    do
        mark(explorer, s, index);
    while (sheet_next_cell(cell, &index, sheet, images));
}

/* Marks all that a cell after the draw leads to. */
static void follow_cell(Explorer *explorer, const Sheet *sheet, const SweepOp *op, uint32_t i) {
    const size_t target = op->step->station;
    if (op->kind == OP_GATHER) {
        mark_box(explorer, target, op->functions + (i - op->origin) * op->pitch);
        return;
    }
    const bool sum = op->kind == OP_SUM;
    const slong first = (sum ? sheet->shifts[op->step->leaf].direction : 1) * (slong)i + op->offset;
    for (slong j = first; j <= first + sum; j++)
        mark(explorer, target, op->base + op->stride * axis_clamp(op->axis, j));
}

static void follow(Explorer *explorer, const Sheet *sheet, SweepOps ops, Cells fresh) {
    for (size_t o = 0; o < ops.count; o++) {
        const SweepOp *op = &ops.items[o];
        const Cells cells = cells_common(op->cells, fresh);
        for (uint32_t i = cells.from; op->step->kind == TREE_STATION && i < cells.to; i++)
            follow_cell(explorer, sheet, op, i);
    }
    explorer->atlas->work += (double)ops.count;
}

static void expand(Explorer *explorer, Place place) {
    const Sheet *sheet = &explorer->atlas->sheets[place.sheet];
    Line *line = &sheet->lines[place.line];
    const Cells old = line->after;
    if (cells_are_empty(old))
        line_compile(explorer->arena, explorer->atlas, sheet, place.line);
    if (sheet_line_is_lost(sheet, line)) {
        explorer->atlas->escapes = true;
        return;
    }
    line->after = sheet_after_draw(sheet, line, line->before);
    if (cells_are_empty(old)) {
        follow(explorer, sheet, line->ops, line->after);
    } else {
        follow(explorer, sheet, line->ops, (Cells){line->after.from, old.from});
        follow(explorer, sheet, line->ops, (Cells){old.to, line->after.to});
    }
}

/* Keeps the operations to the cells that are reached. */
static void trim(Line *line) {
    size_t kept = 0;
    for (size_t o = 0; o < line->ops.count; o++) {
        SweepOp op = line->ops.items[o];
        op.cells = cells_common(op.cells, line->after);
        if (!cells_are_empty(op.cells))
            line->ops.items[kept++] = op;
    }
    line->ops.count = kept;
}

bool atlas_explore(Arena *arena, Atlas *atlas, Error *error) {
    Explorer explorer = {.arena = arena, .atlas = atlas};
    explorer.waiting = NEW(&explorer.scratch, bool *, atlas->count);
    for (size_t s = 0; s < atlas->count; s++)
        explorer.waiting[s] = NEW(&explorer.scratch, bool, atlas->sheets[s].line_count);

    /* The start is a single cell, or the inner cells of the clock. */
    const Sheet *start = &atlas->sheets[0];
    mark(&explorer, 0, start->rank);
    mark(&explorer, 0, sheet_length(start) - 1 - start->rank);
    bool affordable = true;
    while (affordable && explorer.grown.count > 0) {
        const Place place = explorer.grown.items[--explorer.grown.count];
        explorer.waiting[place.sheet][place.line] = false;
        expand(&explorer, place);
        affordable = atlas->work <= atlas->witness->work && atlas->bytes <= GRID_MAX_BYTES;
    }
    arena_clear(&explorer.scratch);
    for (size_t s = 0; s < atlas->count; s++)
        for (size_t l = 0; l < atlas->sheets[s].line_count; l++)
            trim(&atlas->sheets[s].lines[l]);
    return affordable ||
           FAIL(error, NOWHERE, "the grid's cells take more than the work that is allowed");
}
