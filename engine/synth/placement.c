#include "engine/synth/placement.h"

enum { MOST_PATHS = 8, MOST_DEGREE_FACTOR = 4, LARGEST_TABLE = 64, MOST_UNFOLDED_LOCATIONS = 120 };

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

static void place_standard(Arena *arena, Frame *frame, const Ground *ground) {
    const Graph *graph = frame->graph;
    Load *loads = NEW(arena, Load, graph->locations.count);
    for (size_t l = 0; l + 1 < graph->locations.count; l++) {
        const Location *location = &graph->locations.items[l];
        const bool strained =
            (location_branches(location) && (loads[l].random || loads[l].paths > MOST_PATHS)) ||
            after_step(location, loads[l]).degree_factor > MOST_DEGREE_FACTOR;
        frame->templated[l] = l == 0 || ground->plain || location->loop_head ||
                              (ground->choices && ground->choices[l]) ||
                              (strained && ground->invariant->sites[l].anchor);
        const Load leaving =
            after_step(location, frame->templated[l] ? (Load){1, 1, false} : loads[l]);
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

/* The narrowest ranges first, while the table stays small. */
static VarSet choose_split(const Frame *frame, size_t l) {
    Arena scratch = {0};
    const Location *location = &frame->graph->locations.items[l];
    const Regions regions = invariant_regions(&scratch, frame->invariant, l, USE_ALL);
    double *widths = NEW(&scratch, double, MAX_SLOTS);
    const VarSet candidates = varset_common(location->live, location->integers);
    FOR_EACH_VARIABLE (v, candidates) {
        const fmpq *low;
        const fmpq *high;
        if (placement_range(&scratch, &low, &high, regions, v))
            widths[v] = 1 + rational_to_double(rational_sub(&scratch, high, low), ROUND_UP);
    }
    VarSet split = NO_VARIABLES;
    size_t size = 1;
    for (size_t width = 2; size * width <= LARGEST_TABLE; width++) {
        FOR_EACH_VARIABLE (v, candidates) {
            if (widths[v] != (double)width || size * width > LARGEST_TABLE)
                continue;
            split = varset_with(split, v);
            size *= width;
        }
    }
    arena_clear(&scratch);
    return split;
}

static bool tabulate(Frame *frame) {
    bool any = false;
    for (size_t l = 1; l < frame->graph->locations.count; l++) {
        if (frame->templated[l])
            frame->split[l] = choose_split(frame, l);
        any |= !varset_is_empty(frame->split[l]);
    }
    return any;
}

/* Starts with as few templates as can be, and adds one wherever the plan cannot do without. */
static const Plan *unfold(Arena *arena, Frame *frame) {
    const Graph *graph = frame->graph;
    frame->templated[0] = true;
    for (size_t l = 0; l < graph->locations.count; l++)
        if (graph->locations.items[l].loop_head)
            frame->templated[graph->locations.items[l].edges[0].target] = true;
    for (;;) {
        Arena attempt = {0};
        Error ignored;
        size_t obstacle;
        const Plan *plan = plan_build(&attempt, frame, &obstacle, &ignored);
        if (plan) {
            arena_adopt(arena, &attempt);
            return plan;
        }
        arena_clear(&attempt);
        if (frame->templated[obstacle] || !frame->invariant->sites[obstacle].anchor)
            return NULL;
        frame->templated[obstacle] = true;
    }
}

static bool leaves_out_any(const Frame *frame, const Frame *standard) {
    for (size_t l = 0; l < frame->graph->locations.count; l++)
        if (standard->templated[l] && !frame->templated[l])
            return true;
    return false;
}

static Frame frame_new(Arena *arena, const Ground *ground) {
    const size_t count = ground->graph->locations.count;
    return (Frame){ground->invariant, ground->graph, ground->plain, NEW(arena, bool, count),
                   NEW(arena, VarSet, count)};
}

const Plan *placement_plan(Arena *arena, const Ground *ground, Style style, Error *error) {
    if (style != STYLE_STANDARD && (ground->plain || ground->choices))
        return NULL;
    Frame frame = frame_new(arena, ground);
    place_standard(arena, &frame, ground);
    if (style == STYLE_UNFOLDED) {
        Frame sparse = frame_new(arena, ground);
        const Plan *plan = ground->graph->locations.count <= MOST_UNFOLDED_LOCATIONS
                               ? unfold(arena, &sparse)
                               : NULL;
        return plan && leaves_out_any(&sparse, &frame) ? plan : NULL;
    }
    if (style == STYLE_TABULATED && !tabulate(&frame))
        return NULL;
    for (;;) {
        size_t obstacle;
        const Plan *plan = plan_build(arena, &frame, &obstacle, error);
        if (plan || frame.templated[obstacle])
            return plan;
        frame.templated[obstacle] = true;
    }
}
