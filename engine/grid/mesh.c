#include "engine/grid/mesh.h"

enum {
    FIRST_OCTAVE = 4, /* where cells grow geometrically */
    FIRST_BOXES = 4000,
    SPARE_CELLS = 2
};

/* An extent reaches beyond the sample by this part of its length at first. */
static const double MARGIN = 0.7;

static double clock_factor(const Terrain *terrain, size_t s, size_t j) {
    const size_t clock = terrain->draft.graph->program->variable_count + FORM_CLOCK;
    return fmpq_get_d(terrain->draft.witness.stations.items[s].axes[j].form + clock);
}

Mesh mesh_first(Arena *arena, const Terrain *terrain, size_t depth) {
    const Mesh mesh = {.fineness = NEW(arena, double, terrain->families.all.count),
                       .growths = NEW(arena, Growth, terrain->draft.witness.stations.count),
                       .boxes = FIRST_BOXES,
                       .depth = depth,
                       .horizon = terrain->survey.horizon};
    for (size_t f = 0; f < terrain->families.all.count; f++)
        mesh.fineness[f] = 1;
    for (size_t s = 0; s < terrain->draft.witness.stations.count; s++)
        for (size_t j = 0; j < GRID_MAX_AXES; j++)
            mesh.growths[s].limits[j] = SPAN_ALL;
    return mesh;
}

Mesh mesh_copy(Arena *arena, const Terrain *terrain, const Mesh *mesh) {
    Mesh copy = *mesh;
    copy.fineness = arena_copy(arena, mesh->fineness, terrain->families.all.count, sizeof(double));
    copy.growths =
        arena_copy(arena, mesh->growths, terrain->draft.witness.stations.count, sizeof(Growth));
    return copy;
}

/* The cells of a family. */
typedef struct {
    const fmpq *width;
    size_t octave;
} Ruler;

/* Geometric cells are laid so that the first guard falls on the edge of an octave. */
static Ruler ruler_of(Arena *arena, const Terrain *terrain, const Mesh *mesh, size_t f) {
    const Family *family = &terrain->families.all.items[f];
    const FamilyScale *scale = &terrain->scales[f];
    if (scale->least == 0)
        return (Ruler){family_width(arena, family, scale->width / mesh->fineness[f]), 0};
    const size_t octave = (size_t)fmax(round(FIRST_OCTAVE * mesh->fineness[f]), 1);
    const fmpq *anchor = family->threshold ? family->threshold : rational_of(arena, 1);
    const double halvings =
        ceil(log2(fmpq_get_d(anchor) / scale->least)) + 2 + ceil(7 * mesh->growth);
    const fmpq *divisor =
        rational_from_double(arena, ldexp((double)octave, (int)fmin(fmax(halvings, -800), 800)));
    return (Ruler){rational_div(arena, anchor, divisor), octave};
}

/* The inverse of axis_edge, between the edges too. */
static double number_at(double value, size_t octave) {
    const double size = fabs(value);
    if (octave == 0 || size <= 2 * (double)octave)
        return value;
    const double doublings = floor(log2(size / (double)octave));
    return copysign(doublings * (double)octave + size / exp2(doublings), value);
}

/* False if the extent is too long, or too far out. */
static bool extent_of(GridExtent *extent, Span values, size_t octave, double spare) {
    const double first = floor(number_at(values.low, octave)) - spare;
    const double count = floor(number_at(values.high, octave)) + spare - first + 1;
    if (!(fabs(first) < GRID_MAX_INDEX && count >= 1 && count < GRID_MAX_CELLS))
        return false;
    *extent = (GridExtent){(slong)first, (size_t)count};
    return true;
}

static double margin_after(double growth) {
    return (1 + MARGIN) * exp(growth) - 1;
}

/* The values before the draw, in cells. The low and the high end are those of the cells. */
static Span span_before(const Terrain *terrain, const Mesh *mesh, size_t s, size_t j, double factor,
                        size_t octave) {
    const double *growths = mesh->growths[s].ends[j];
    Span seen = span_times(terrain_sample(terrain, s, j, false, 0), factor);
    const double length = fmax(length_of(seen), 2);
    if (octave > 0) {
        seen.low = seen.low < 0 ? seen.low * 2 * exp(7 * growths[0]) : 0;
        seen.high = seen.high > 0 ? seen.high * 2 * exp(7 * growths[1]) : 0;
    } else {
        seen.low -= length * margin_after(growths[0]);
        seen.high += length * margin_after(growths[1]);
    }
    const Span limits = span_times(mesh->growths[s].limits[j], factor);
    seen = (Span){fmax(seen.low, limits.low), fmin(seen.high, limits.high)};
    return span_plus(seen,
                     span_times((Span){0, mesh->horizon}, factor * clock_factor(terrain, s, j)));
}

/* A draw that is far wider than the cells before it, or has no known reach, is followed only some
 * way beyond where the sample went on. Sets *clipped then. */
static Span span_after(const Terrain *terrain, const Mesh *mesh, size_t s, Span before,
                       double factor, bool *clipped) {
    const Tree *tree = &terrain->draft.trees[s];
    const Span draw =
        span_times(reach_of_draw(tree, mesh->depth),
                   factor * fmpq_get_d(tree->draw_factor) * terrain_scales(terrain, s).high);
    const Span whole = span_plus(before, draw);
    if (tree->draw_alone ? span_is_bounded(draw)
                         : length_of(draw) <= fmax(4 * length_of(before), 200))
        return whole;
    Span seen =
        span_times(terrain_sample(terrain, s, tree->draw_axis, true, mesh->horizon), factor);
    seen = tree->draw_alone ? seen : span_hull(seen, before);
    const double margin = fmax(length_of(seen), 8) * (2 * exp(mesh->growth) - 1.5);
    const Span kept = {fmax(whole.low, seen.low - margin), fmin(whole.high, seen.high + margin)};
    *clipped |= kept.low > whole.low || kept.high < whole.high;
    return kept.low <= kept.high ? kept : whole;
}

/* Returns the number of cells after the draw. */
static double lay_axis(Arena *arena, GridAxis *axis, const Terrain *terrain, const Mesh *mesh,
                       const Ruler *rulers, size_t s, size_t j, bool *clipped) {
    const Member *member = &terrain->families.members[s][j];
    const Tree *tree = &terrain->draft.trees[s];
    const size_t entries = terrain->draft.graph->program->variable_count + FORM_EXTRAS;
    double factor = 1;
    if (member->scale) {
        const fmpq *exact = rational_div(arena, member->scale, rulers[member->family].width);
        fmpq *form = rationals_new(arena, entries);
        for (size_t v = 0; v < entries; v++)
            fmpq_mul(form + v, axis->form + v, exact);
        axis->form = form;
        axis->octave = rulers[member->family].octave;
        factor = fmpq_get_d(exact);
    }
    Span before = SPAN_OF(0);
    if (s == 0)
        before = (Span){axis->lattice,
                        fmax(mesh->horizon * factor * clock_factor(terrain, s, j) + 1, 1)};
    else if (tree_keeps_axis(tree, j))
        before = span_before(terrain, mesh, s, j, factor, axis->octave);
    if (tree_keeps_axis(tree, j) &&
        !extent_of(&axis->before, before, axis->octave, s == 0 ? 0 : SPARE_CELLS))
        return INFINITY;
    if (j != tree->draw_axis)
        return (double)axis->before.count + 2;
    const Span after = span_after(terrain, mesh, s, before, factor, clipped);
    if (!extent_of(&axis->after, after, 0, tree->draw_alone ? 0 : 2 * SPARE_CELLS))
        return INFINITY;
    return (double)axis->after.count + 2;
}

static double lay_stations(Arena *arena, GridWitness *witness, const Terrain *terrain,
                           const Mesh *mesh, bool *clipped) {
    Ruler *rulers = NEW(arena, Ruler, terrain->families.all.count);
    for (size_t f = 0; f < terrain->families.all.count; f++)
        rulers[f] = ruler_of(arena, terrain, mesh, f);
    *witness = (GridWitness){.depth = mesh->depth, .boxes = mesh->boxes};
    const size_t entries = terrain->draft.graph->program->variable_count + FORM_EXTRAS;
    double total = 0;
    for (size_t s = 0; s < terrain->draft.witness.stations.count; s++) {
        GridStation station = terrain->draft.witness.stations.items[s];
        double cells = 1;
        for (size_t j = 0; j < station.rank; j++) {
            fmpq *own = rationals_new(arena, entries);
            for (size_t v = 0; v < entries; v++)
                fmpq_set(own + v, station.axes[j].form + v);
            station.axes[j].form = own;
            cells *= lay_axis(arena, &station.axes[j], terrain, mesh, rulers, s, j, clipped);
        }
        LIST_PUSH(arena, &witness->stations, station);
        total += cells;
    }
    return total;
}

double mesh_stations(Arena *arena, GridWitness *witness, const Terrain *terrain, const Mesh *mesh) {
    bool clipped = false;
    return lay_stations(arena, witness, terrain, mesh, &clipped);
}

/* Whether runs get to those geometric cells that are too near 0 to be narrow for their values. */
static bool comes_near_zero(const GridAxis *axis, Cells reached) {
    const slong first = axis->before.first - 1;
    const slong octave = (slong)axis->octave;
    return octave > 0 && first + reached.from < octave && first + reached.to > -octave;
}

bool mesh_widen(Mesh *mesh, const Terrain *terrain, const GridWitness *witness,
                const Reached *reached, double factor) {
    Arena scratch = {0};
    GridWitness again;
    bool open = false;
    lay_stations(&scratch, &again, terrain, mesh, &open);
    arena_clear(&scratch);
    for (size_t s = 1; s < witness->stations.count; s++) {
        const GridStation *station = &witness->stations.items[s];
        for (size_t j = 0; j < station->rank; j++) {
            const Cells cells = reached[s].axes[j];
            if (cells_are_empty(cells) || !tree_keeps_axis(&terrain->draft.trees[s], j))
                continue;
            const bool ends[] = {cells.from == 0, cells.to == station->axes[j].before.count + 2};
            for (size_t e = 0; e < COUNT_OF(ends); e++)
                mesh->growths[s].ends[j][e] += ends[e] ? log(factor) : 0;
            if (ends[0] || ends[1])
                mesh->growths[s].limits[j] = SPAN_ALL;
            open = open || ends[0] || ends[1] || comes_near_zero(&station->axes[j], cells);
        }
    }
    mesh->growth += log(factor);
    return open;
}

/* How many cells make one unit of the draft's form. */
static double cells_per_unit(const fmpq *form, const fmpq *draft_form) {
    size_t v = 0;
    while (fmpq_is_zero(draft_form + v))
        v++;
    return fmpq_get_d(form + v) / fmpq_get_d(draft_form + v);
}

void mesh_trim(Mesh *mesh, const Terrain *terrain, const GridWitness *witness,
               const Reached *reached) {
    for (size_t s = 1; s < witness->stations.count; s++)
        for (size_t j = 0; j < witness->stations.items[s].rank; j++) {
            const GridAxis *axis = &witness->stations.items[s].axes[j];
            const Cells cells = reached[s].axes[j];
            if (cells_are_empty(cells) || !tree_keeps_axis(&terrain->draft.trees[s], j) ||
                axis->octave > 0 || clock_factor(terrain, s, j) != 0)
                continue;
            const double first = (double)axis->before.first - 1;
            const Span kept = {cells.from > 0 ? first + cells.from - 1 : -INFINITY,
                               cells.to < axis->before.count + 2 ? first + cells.to + 1 : INFINITY};
            const fmpq *own = terrain->draft.witness.stations.items[s].axes[j].form;
            mesh->growths[s].limits[j] = span_times(kept, 1 / cells_per_unit(axis->form, own));
        }
}
