#include "engine/proof/grid/sheet.h"

#include "engine/proof/grid/draw.h"

/* The work of deriving a leaf, of judging a box of passing draws, and of cutting a slice. */
enum { WORK_OF_LEAF = 20000, WORK_OF_BOX = 400, WORK_OF_SLICE = 2000, WORK_OF_NORMAL = 25000 };

/* The start has no coordinate, but for a multiple of the clock if the deadlines are not layers. */
static bool is_start(const GridWitness *witness, size_t variables) {
    const GridStation *start = &witness->stations.items[0];
    if (start->location != 0 || start->rank != (witness->period ? 0 : 1))
        return false;
    if (start->rank == 0)
        return true;
    const GridAxis *axis = &start->axes[0];
    for (size_t v = 0; v < variables + FORM_EXTRAS; v++)
        if (fmpq_sgn(axis->form + v) != (v == variables + FORM_CLOCK))
            return false;
    return axis->octave == 0 && axis->before.first == (axis->lattice ? 1 : 0);
}

static bool stations_fit(Arena *arena, const Graph *graph, const GridWitness *witness) {
    const size_t variables = graph->program->variable_count;
    bool *taken = NEW(arena, bool, graph->locations.count);
    if (witness->stations.count == 0 || witness->stations.count > GRID_MAX_STATIONS)
        return false;
    for (size_t s = 0; s < witness->stations.count; s++) {
        const GridStation *station = &witness->stations.items[s];
        if (station->location >= graph->locations.count || taken[station->location] ||
            station->rank > GRID_MAX_AXES)
            return false;
        taken[station->location] = true;
        for (size_t j = 0; witness->period && j < station->rank; j++)
            if (!fmpq_is_zero(station->axes[j].form + variables + FORM_CLOCK))
                return false;
    }
    return is_start(witness, variables);
}

static bool lay_out_axes(Arena *arena, Sheet *sheet, const GridStation *station) {
    const Tree *tree = &sheet->tree;
    size_t lanes = 0;
    sheet->rank = station->rank;
    sheet->axes[0] = NO_AXIS;
    for (size_t j = 0; j < station->rank; j++) {
        const GridAxis *given = &station->axes[j];
        const size_t lane = given->lattice ? 0 : ++lanes;
        sheet->axes[j] = NO_AXIS;
        if (lanes > GRID_MAX_REAL_AXES ||
            (tree_keeps_axis(tree, j) &&
             !axis_build(arena, &sheet->axes[j], given, given->before, lane)) ||
            (j == tree->draw_axis &&
             (given->octave > 0 || !axis_build(arena, &sheet->after, given, given->after, lane))))
            return false;
        if (sheet->axes[j].size > sheet->axes[sheet->along].size)
            sheet->along = j;
    }
    if (tree->draw_axis < GRID_MAX_AXES)
        sheet->along = tree->draw_axis;
    else
        sheet->after = sheet->axes[sheet->along];
    size_t cells = sheet_length(sheet);
    sheet->strides[sheet->along] = 1;
    for (size_t j = 0; j < station->rank; j++) {
        if (j == sheet->along)
            continue;
        sheet->strides[j] = cells;
        cells *= sheet->axes[j].size;
        if ((double)cells * sizeof(Plane) > GRID_MAX_BYTES)
            return false;
    }
    sheet->line_count = cells / sheet_length(sheet);
    return true;
}

/* Of the lines, and of the edges of the axes. */
static double bytes_of_layout(const Sheet *sheet) {
    double edges = sheet->after.size;
    for (size_t j = 0; j < sheet->rank; j++)
        edges += sheet->axes[j].size;
    return (double)sheet->line_count * sizeof(Line) + edges * sizeof(double);
}

static bool draws_integers(const Tree *tree) {
    for (size_t i = 0; i < tree->domain.count; i++)
        if (!tree->domain.items[i].integer)
            return false;
    return rational_is_integer(tree->draw_factor) && (!tree->law || !draw_is_continuous(tree->law));
}

/* Cuts that multiple of Z, or returns NULL. Slices are needed as far as some inner cell lands in an
 * inner cell, and one further. */
static const Slices *cut_draw(Arena *arena, Atlas *atlas, const Sheet *sheet, const fmpq *factor) {
    const Tree *tree = &sheet->tree;
    const Axis *before = &sheet->axes[sheet->along];
    const Axis *after = &sheet->after;
    Slicing slicing = {.law = tree->law,
                       .factor = factor,
                       .least = after->first - 1,
                       .most = after->first + after->size - 2,
                       .depth = atlas->witness->depth,
                       .listed = tree->draw_alone};
    if (!tree->draw_alone) {
        slicing.least -= before->first + before->size - 2;
        slicing.most -= before->first;
    }
    Slices slices;
    const bool ok = slices_cut(arena, &slices, slicing);
    const double listed = slices.kind == SLICES_UNIFORM ? 0 : (double)slices.count;
    if (draw_is_continuous(tree->law))
        atlas->work += listed * (tree->law->kind == DIST_NORMAL ? WORK_OF_NORMAL : WORK_OF_SLICE);
    if (!ok)
        return NULL;
    atlas->bytes += sizeof slices + listed * sizeof(Slice);
    return arena_copy(arena, &slices, 1, sizeof slices);
}

static bool prepare_draw(Arena *arena, Atlas *atlas, Sheet *sheet) {
    const Tree *tree = &sheet->tree;
    const Axis *after = &sheet->after;
    if (tree->draw_axis == GRID_MAX_AXES)
        return true;
    if (after->lattice && !draws_integers(tree))
        return false;
    if (!tree->law) {
        sheet->draw = DRAW_CHOSEN;
        sheet->options = options_list(arena, tree->domain, tree->draw_factor, after);
        atlas->work += (double)after->size * WORK_OF_SLICE;
        atlas->bytes += 2 * (double)sheet->options.capacity * sizeof(CellOption);
        return true;
    }
    if (!tree->law->constants) {
        sheet->draw = DRAW_VARYING;
        return true;
    }
    sheet->draw = tree->draw_alone ? DRAW_ALONE : DRAW_ADDED;
    sheet->slices = tree->scaled ? NULL : cut_draw(arena, atlas, sheet, tree->draw_factor);
    return tree->scaled || sheet->slices;
}

/* The value of a polynomial that reads only axes on which the line is one point; otherwise NULL. */
static const fmpq *value_on_line(Arena *arena, const Sheet *sheet, size_t line, const JetPoly *p) {
    fmpq *point = rationals_new(arena, GRID_MAX_AXES);
    const VarSet symbols = poly_variables(p->exact);
    FOR_EACH_VARIABLE (j, symbols) {
        if (j >= sheet->rank || j == sheet->along || !sheet->axes[j].lattice)
            return NULL;
        const uint32_t cell = sheet_cell_of_line(sheet, line, j);
        if (!axis_is_inner(&sheet->axes[j], cell))
            return NULL;
        fmpq_set_si(point + j, sheet->axes[j].first + cell - 1, 1);
    }
    return poly_evaluate(arena, p->exact, point);
}

/* The scale of the draw on a line, if that is one positive number; otherwise NULL. */
static const fmpq *scale_on_line(Arena *arena, const Sheet *sheet, size_t line) {
    const JetRatio scale = sheet->tree.scale;
    const fmpq *above = value_on_line(arena, sheet, line, scale.numerator);
    const fmpq *below = scale.denominator ? value_on_line(arena, sheet, line, scale.denominator)
                                          : rational_of(arena, 1);
    if (!above || !below || fmpq_sgn(above) * fmpq_sgn(below) <= 0)
        return NULL;
    return rational_div(arena, above, below);
}

const Slices *sheet_line_slices(Arena *arena, Atlas *atlas, const Sheet *sheet, size_t line) {
    const Tree *tree = &sheet->tree;
    if (!tree->scale.numerator)
        return sheet->slices;
    atlas->work += WORK_OF_SLICE;
    Arena scratch = {0};
    const fmpq *scale = scale_on_line(&scratch, sheet, line);
    const Slices *slices =
        scale ? cut_draw(arena, atlas, sheet, rational_mul(&scratch, tree->draw_factor, scale))
              : NULL;
    arena_clear(&scratch);
    return slices;
}

static const Axis *axis_after_draw(const Sheet *sheet, size_t j) {
    return j == sheet->along ? &sheet->after : &sheet->axes[j];
}

/* Whether it is an integer wherever the lattices' coordinates are. */
static bool is_whole(const Sheet *sheet, const Poly *p) {
    const VarSet symbols = poly_variables(p);
    FOR_EACH_VARIABLE (symbol, symbols)
        if (symbol < GRID_MAX_AXES
                ? !axis_after_draw(sheet, symbol)->lattice
                : sheet->tree.derived.items[symbol - GRID_MAX_AXES].kind != DERIVED_FLOOR)
            return false;
    return poly_has_integer_coefficients(p);
}

/* The axis whose cells an image copies onto those of the target's axis; or GRID_MAX_AXES. */
static size_t source_of(Arena *arena, slong *offset, const Sheet *sheet, const Poly *image,
                        const Axis *target) {
    const size_t j = varset_next(poly_variables(image), 0);
    if (j >= GRID_MAX_AXES)
        return GRID_MAX_AXES;
    const Axis *axis = axis_after_draw(sheet, j);
    const Poly *rest = poly_sub(arena, image, poly_variable(arena, image->ring, j));
    const fmpq *constant = poly_constant_term(arena, rest);
    if (!poly_is_constant(rest) || !rational_is_integer(constant) ||
        fmpz_bits(fmpq_numref(constant)) > 40 || axis->lattice != target->lattice || !axis->even ||
        !target->even)
        return GRID_MAX_AXES;
    *offset = fmpz_get_si(fmpq_numref(constant)) + axis->first - target->first;
    return j;
}

/* The same for an image that is such a copy plus or minus the line's own coordinate, which is real.
 */
static size_t source_of_sum(Arena *arena, CellShift *shift, size_t k, const Sheet *sheet,
                            const Poly *image, const Axis *target) {
    const fmpq *slope = poly_slope(arena, image, sheet->along);
    if (!slope || !fmpq_is_pm1(slope) || target->lattice || sheet->after.lattice ||
        !sheet->after.even)
        return GRID_MAX_AXES;
    const size_t j = source_of(arena, &shift->offset[k], sheet,
                               poly_coefficient(arena, image, sheet->along, 0), target);
    if (j == GRID_MAX_AXES)
        return j;
    shift->sum = k;
    shift->direction = fmpq_sgn(slope);

    /* Cell i of the line has the number n = first + i - 1, and its negative that of -n - 1. */
    shift->offset[k] += shift->direction > 0 ? sheet->after.first - 1 : -sheet->after.first;
    return j;
}

static void find_shift(Arena *arena, CellShift *shift, const Sheet *sheet, const TreeStep *leaf,
                       const Sheet *target) {
    *shift = (CellShift){.possible = true, .sum = GRID_MAX_AXES, .same_lanes = true};
    unsigned used = 0;
    for (size_t k = 0; k < target->rank; k++) {
        const Axis *axis = &target->axes[k];
        const Poly *image = leaf->images[k]->exact;
        size_t j = axis->size == 1 ? GRID_MAX_AXES
                                   : source_of(arena, &shift->offset[k], sheet, image, axis);
        if (j == GRID_MAX_AXES && !(used >> sheet->along & 1))
            j = source_of_sum(arena, shift, k, sheet, image, axis);
        shift->source[k] = j;
        if (j == GRID_MAX_AXES) {
            shift->possible &= axis->lattice &&
                               !(tree_axes_read(&sheet->tree, leaf->images[k]) >> sheet->along & 1);
            continue;
        }
        shift->possible &= !(used >> j & 1);
        used |= 1U << j;
        Plane *lane = &shift->lanes[axis->lane];
        *lane = UNIT_PLANES[axis_after_draw(sheet, j)->lane];
        shift->same_lanes &= axis->lane == axis_after_draw(sheet, j)->lane;
        if (shift->sum == k) {
            used |= 1U << sheet->along;
            *lane = 0.5 * (*lane + (double)shift->direction * UNIT_PLANES[sheet->after.lane]);
        }
    }
}

/* By induction on the steps, a coordinate on a lattice is an integer if all its images are whole.
 */
static bool link_leaves(Arena *arena, Atlas *atlas, Sheet *sheet) {
    const Tree *tree = &sheet->tree;
    CellShift *shifts = NEW(arena, CellShift, tree->leaves.count);
    sheet->shifts = shifts;
    for (size_t i = 0; i < tree->leaves.count; i++) {
        const TreeStep *leaf = tree->leaves.items[i];
        if (leaf->kind != TREE_STATION)
            continue;
        const Sheet *target = &atlas->sheets[leaf->station];
        for (size_t k = 0; k < target->rank; k++)
            if (target->axes[k].lattice && !is_whole(sheet, leaf->images[k]->exact))
                return false;
        find_shift(arena, &shifts[i], sheet, leaf, target);
    }
    return true;
}

static const char *lack_in_words(LackKind kind) {
    switch (kind) {
    case LACK_FORM:
    case LACK_DRAW:
    case LACK_CLOCK:
        return "has steps that its coordinates do not determine";
    case LACK_LOOP:
        return "leads to a loop without a station";
    case LACK_FIT:
        return "has forms that do not fit it";
    default:
        return "has steps that are too many or too large";
    }
}

bool atlas_lay_out(Arena *arena, Atlas *atlas, const Graph *graph, const GridWitness *witness,
                   Error *error) {
    if (!stations_fit(arena, graph, witness))
        return FAIL(error, NOWHERE, "the stations of the grid do not fit the program");
    *atlas = (Atlas){.witness = witness,
                     .count = witness->stations.count,
                     .sheets = NEW(arena, Sheet, witness->stations.count)};
    const char *fault = NULL;
    size_t s = 0;
    for (; s < atlas->count && !fault; s++) {
        Sheet *sheet = &atlas->sheets[s];
        Lack lack;
        if (!tree_derive(arena, &sheet->tree, &lack, graph, witness, s))
            fault = lack_in_words(lack.kind);
        else if (!lay_out_axes(arena, sheet, &witness->stations.items[s]))
            fault = "has too many cells, or axes of a wrong kind";
        else if (!prepare_draw(arena, atlas, sheet))
            fault = "has cells that do not suit its draw";
        atlas->has_demon |= sheet->tree.has_demon;
        atlas->bytes += bytes_of_layout(sheet);
        atlas->work += (double)sheet->tree.leaves.count * WORK_OF_LEAF +
                       (double)sheet->tree.boxes * WORK_OF_BOX;
        if (!fault && (atlas->bytes > GRID_MAX_BYTES || atlas->work > witness->work))
            fault = "takes more than the work that is allowed";
        if (!fault)
            sheet->lines = NEW(arena, Line, sheet->line_count);
    }
    if (!fault)
        for (s = 0; s < atlas->count && !fault; s++)
            if (!link_leaves(arena, atlas, &atlas->sheets[s]))
                fault = "leads to a point that may be off a lattice";
    return !fault ||
           FAIL(error, NOWHERE, "the grid's station at %s %s",
                graph_place_name(arena, graph, witness->stations.items[s - 1].location), fault);
}

/* An inner cell and a slice cover the cell with the sum of their numbers, and unless the draw is an
 * integer the next one too. An outer cell is treated as if it were the nearest and all beyond. */
static Cells after_slices(const Sheet *sheet, const Slices *slices, Cells before) {
    const Axis *axis = &sheet->axes[sheet->along];
    const bool added = sheet->draw == DRAW_ADDED;
    const bool geometric = slices->kind == SLICES_GEOMETRIC;
    const slong offset = (added ? axis->first : 1) + slices->first - sheet->after.first;
    const slong last = (slong)before.to - 1 + offset + (slong)slices->count - 1 +
                       (added && slices->kind != SLICES_ATOMS);
    Cells after = {axis_clamp(&sheet->after, before.from + offset),
                   axis_clamp(&sheet->after, last) + 1};
    if (slices->below > 0 || (geometric && slices->first < 0) || (added && before.from == 0))
        after.from = 0;
    if (slices->above > 0 || (geometric && slices->first == 0) ||
        (added && before.to == axis->size))
        after.to = sheet->after.size;
    return after;
}

Cells sheet_after_draw(const Sheet *sheet, const Line *line, Cells before) {
    assert(!cells_are_empty(before));
    Cells after = {0, 0};
    switch (sheet->draw) {
    case DRAW_NONE:
        return before;
    case DRAW_VARYING:
        for (size_t i = 0; i < line->shares->events.count; i++)
            after = cells_hull(after, line->shares->events.items[i].cells);
        return after;
    case DRAW_CHOSEN:
        for (size_t i = 0; i < sheet->options.count; i++) {
            const uint32_t cell = sheet->options.items[i].cell;
            after = cells_hull(after, (Cells){cell, cell + 1});
        }
        return after;
    default:
        return after_slices(sheet, line->slices, before);
    }
}
