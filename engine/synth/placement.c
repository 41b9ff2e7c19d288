#include "engine/synth/placement.h"

#include "engine/graph/pieces.h"
#include "engine/graph/routines.h"

#include <math.h>

enum { MOST_PATHS = 8, MOST_DEGREE_FACTOR = 4, MOST_UNFOLDED_LOCATIONS = 120 };
enum { LARGEST_TABLE = 64, LARGEST_COMPOSED_TABLE = 16 };

/* The worst of the paths from the last templates. */
typedef struct {
    size_t paths;
    size_t degree_factor;
    bool random;
} Load;

static Load after_step(const Location *location, Load load) {
    load.random |= location->kind == LOCATION_PROB || location->kind == LOCATION_SAMPLE;
    if (location->kind == LOCATION_ASSIGN)
        load.degree_factor *= FLINT_MAX(1, poly_degree(location->statement->value));
    return load;
}

/* The templates that every layout has: at the start, and for the summaries. */
static bool is_fixture(const Graph *graph, size_t l) {
    const Location *location = &graph->locations.items[l];
    return l == 0 || routine_begins_at(graph, l) || location_receives(location) ||
           (location->kind == LOCATION_RETURN && !varset_is_empty(location->live));
}

static void place_standard(Arena *arena, Placement *placement, const SynthesisTask *task) {
    const Graph *graph = placement->graph;
    Load *loads = NEW(arena, Load, graph->locations.count);
    for (size_t l = 0; l + 1 < graph->locations.count; l++) {
        const Location *location = &graph->locations.items[l];
        const bool strained =
            (location_branches(location) && (loads[l].random || loads[l].paths > MOST_PATHS)) ||
            after_step(location, loads[l]).degree_factor > MOST_DEGREE_FACTOR;
        placement->templated[l] = is_fixture(graph, l) || task->plain || location->loop_head ||
                                  (task->choices && task->choices[l]) ||
                                  (strained && task->invariant->sites[l].anchor);
        const Load leaving =
            after_step(location, placement->templated[l] ? (Load){1, 1, false} : loads[l]);
        for (size_t e = 0; e < location->edge_count; e++) {
            Load *load = &loads[location->edges[e].target];
            *load = (Load){FLINT_MIN(load->paths + leaving.paths, MOST_PATHS + 1),
                           FLINT_MAX(load->degree_factor, leaving.degree_factor),
                           load->random || leaving.random};
        }
    }
}

bool placement_range(Arena *arena, const fmpq **low, const fmpq **high, Regions regions,
                     size_t variable) {
    *low = *high = NULL;
    for (size_t i = 0; i < regions.count; i++) {
        const fmpq *from = region_limit(arena, regions.items[i], variable, false);
        const fmpq *to = region_limit(arena, regions.items[i], variable, true);
        if (!from || !to)
            return false;
        *low = !*low || fmpq_cmp(from, *low) < 0 ? rational_round(arena, from, ROUND_UP) : *low;
        *high = !*high || fmpq_cmp(to, *high) > 0 ? rational_round(arena, to, ROUND_DOWN) : *high;
    }
    return regions.count > 0;
}

/* How many integers each live variable can be at a template; infinite where that is not known. */
static const double *find_widths(Arena *arena, const Placement *placement, size_t l) {
    const Location *location = &placement->graph->locations.items[l];
    const Regions regions = invariant_regions(arena, placement->invariant, l, USE_ALL);
    double *widths = NEW(arena, double, placement->graph->program->variable_count);
    FOR_EACH_VARIABLE (v, location->live) {
        const fmpq *low;
        const fmpq *high;
        widths[v] =
            varset_has(location->integers, v) && placement_range(arena, &low, &high, regions, v)
                ? 1 + rational_to_double(rational_sub(arena, high, low), ROUND_UP)
                : INFINITY;
    }
    return widths;
}

typedef struct {
    size_t location;
    const double *widths;
    double size;
} Table;

typedef LIST(Table) Tables;

/* A variable is split everywhere or nowhere: else a table would be read at unknown values. */
static bool try_split(Placement *placement, Tables tables, size_t v, double width, double largest) {
    double widest = 0;
    for (size_t t = 0; t < tables.count; t++) {
        widest = fmax(widest, tables.items[t].widths[v]);
        if (tables.items[t].size * tables.items[t].widths[v] > largest)
            return false;
    }
    for (size_t t = 0; widest == width && t < tables.count; t++) {
        Table *table = &tables.items[t];
        if (table->widths[v] < 2)
            continue;
        table->size *= table->widths[v];
        placement->split[table->location] = varset_with(placement->split[table->location], v);
    }
    return widest == width;
}

/* A floor, a call or a draw from the state puts an expression into a whole table, before a case
 * fixes its value. That multiplies out polynomials whose degree is the table's size, so such tables
 * must be smaller. */
static size_t largest_table(const Graph *graph) {
    bool composes = graph->routines.count > 0;
    for (size_t l = 0; l < graph->locations.count; l++) {
        const Location *location = &graph->locations.items[l];
        composes |=
            location->kind == LOCATION_FLOOR ||
            (location->kind == LOCATION_SAMPLE && !location->statement->distribution.constants);
    }
    return composes ? LARGEST_COMPOSED_TABLE : LARGEST_TABLE;
}

/* The narrowest ranges first, while the tables stay small. */
static bool tabulate(Placement *placement) {
    Arena scratch = {0};
    Tables tables = {0};
    for (size_t l = 1; l < placement->graph->locations.count; l++)
        if (placement->templated[l])
            LIST_PUSH(&scratch, &tables, (Table){l, find_widths(&scratch, placement, l), 1});
    const size_t largest = largest_table(placement->graph);
    bool any = false;
    for (size_t width = 2; width <= largest; width++)
        for (size_t v = 0; v < placement->graph->program->variable_count; v++)
            any |= try_split(placement, tables, v, (double)width, (double)largest);
    arena_clear(&scratch);
    return any;
}

/* Whether the templates would be mere lists of values, which a table of states finds faster. */
static bool splits_all(const Placement *placement) {
    const Graph *graph = placement->graph;
    Arena scratch = {0};
    bool all = true;
    for (size_t l = 1; all && l < graph->locations.count; l++) {
        const double *widths = placement->templated[l] ? find_widths(&scratch, placement, l) : NULL;
        FOR_EACH_VARIABLE (v, varset_minus(graph->locations.items[l].live, placement->split[l]))
            all &= !widths || widths[v] < 2;
    }
    arena_clear(&scratch);
    return all;
}

/* One template where each loop's body begins, or one for each of its pieces. False if that makes
 * no difference. */
static bool place_in_bodies(Arena *arena, Placement *placement, bool piecewise) {
    const Graph *graph = placement->graph;
    bool differs = !piecewise;
    for (size_t l = 0; l < graph->locations.count; l++) {
        placement->templated[l] |= is_fixture(graph, l);
        if (!graph->locations.items[l].loop_head)
            continue;
        size_t body = graph->locations.items[l].edges[0].target;
        const Indices pieces = piecewise ? pieces_find(arena, graph, l) : (Indices){&body, 1, 1};
        differs |= pieces.count > 1;
        for (size_t i = 0; i < pieces.count; i++)
            placement->templated[pieces.items[i]] |=
                placement->invariant->sites[pieces.items[i]].anchor;
    }
    return differs;
}

/* Adds a template wherever the obligations cannot do without. */
static const Obligations *unfold(Arena *arena, Placement *placement) {
    for (;;) {
        Arena attempt = {0};
        Error ignored;
        size_t obstacle;
        const Obligations *obligations =
            obligations_derive(&attempt, placement, &obstacle, &ignored);
        if (obligations) {
            arena_adopt(arena, &attempt);
            return obligations;
        }
        arena_clear(&attempt);
        if (placement->templated[obstacle] || !placement->invariant->sites[obstacle].anchor)
            return NULL;
        placement->templated[obstacle] = true;
    }
}

static bool leaves_out_any(const Placement *placement, const Placement *standard) {
    for (size_t l = 0; l < placement->graph->locations.count; l++)
        if (standard->templated[l] && !placement->templated[l])
            return true;
    return false;
}

static Placement placement_new(Arena *arena, const SynthesisTask *task) {
    const size_t count = task->graph->locations.count;
    return (Placement){task->invariant, task->graph, task->plain, NEW(arena, bool, count),
                       NEW(arena, VarSet, count)};
}

const Obligations *placement_obligations(Arena *arena, const SynthesisTask *task, Layout layout,
                                         Error *error) {
    if (layout != LAYOUT_STANDARD && (task->plain || task->choices))
        return NULL;
    Placement placement = placement_new(arena, task);
    place_standard(arena, &placement, task);
    if (layout == LAYOUT_UNFOLDED || layout == LAYOUT_PIECEWISE) {
        Placement sparse = placement_new(arena, task);
        const Obligations *obligations =
            task->graph->locations.count <= MOST_UNFOLDED_LOCATIONS &&
                    place_in_bodies(arena, &sparse, layout == LAYOUT_PIECEWISE)
                ? unfold(arena, &sparse)
                : NULL;
        return obligations && leaves_out_any(&sparse, &placement) ? obligations : NULL;
    }
    if (layout == LAYOUT_TABULATED &&
        (!tabulate(&placement) || (task->tables_serve && splits_all(&placement))))
        return NULL;
    for (;;) {
        size_t obstacle;
        const Obligations *obligations = obligations_derive(arena, &placement, &obstacle, error);
        if (obligations || placement.templated[obstacle])
            return obligations;
        placement.templated[obstacle] = true;
    }
}
