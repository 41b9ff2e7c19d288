#include "tests/engine/gridding.h"

#include "engine/grid/refine.h"
#include "tests/engine/support.h"

enum { ORDER = 2, MOST_DISTORTED = 2 };

typedef struct {
    const Graph *graph;
    Grids grids;
} Collection;

static const CheckedGrid *collect(void *context, const GridWitness *given, double cells) {
    (void)cells;
    Collection *collection = context;
    GridWitness *witness = arena_copy(&arena, given, 1, sizeof *given);
    witness->order = ORDER;
    CheckedGrid *grid = NEW(&arena, CheckedGrid, 1);
    if (!grid_enclose(&arena, &grid->enclosure, collection->graph, witness, &failure))
        return NULL;
    LIST_PUSH(&arena, &collection->grids, (Grid){witness, &grid->enclosure});
    return grid;
}

Grids grids_for(const Graph *graph, double deadline, double work) {
    Collection collection = {.graph = graph};
    Terrain terrain;
    if (!terrain_survey(&arena, &terrain, graph, deadline, log(1e-280), &failure))
        return collection.grids;
    const Refinement refinement = {
        .arena = &arena,
        .terrain = &terrain,
        .aim = {AIM_TAIL, 0, rational_from_double(&arena, deadline), 1e-280, 0.002},
        .work = work,
        .patience = INFINITY,
        .trial = collect,
        .context = &collection};
    Room room;
    grid_refine(&room, &refinement);
    return collection.grids;
}

static void distort_extent(GridExtent *extent, double factor, Random *random) {
    const double ends[] = {factor * (double)extent->first,
                           factor * ((double)extent->first + (double)extent->count)};
    const int cut = (int)(fabs(ends[1] - ends[0]) / 4);
    const slong first = (slong)fmin(ends[0], ends[1]) + random_int(random, 0, cut);
    const slong end = (slong)fmax(ends[0], ends[1]) - random_int(random, 0, cut);
    if (extent->count > 0)
        *extent = (GridExtent){first, end > first ? (size_t)(end - first) : 1};
}

static void distort_axis(GridAxis *axis, size_t entries, Random *random) {
    static const char *const factors[] = {"1", "-1", "1/2", "7/10", "-6/7", "1/3"};
    const fmpq *factor =
        number(factors[axis->lattice ? 0 : random_int(random, 0, (int)COUNT_OF(factors) - 1)]);
    fmpq *form = rationals_new(&arena, entries);
    for (size_t v = 0; v < entries; v++)
        fmpq_mul(form + v, axis->form + v, factor);
    axis->form = form;
    distort_extent(&axis->before, fmpq_get_d(factor), random);
    distort_extent(&axis->after, fmpq_get_d(factor), random);
}

void grids_add_distorted(Grids *grids, const Graph *graph, Random *random) {
    Collection collection = {graph, *grids};
    for (size_t i = 0; i < grids->count && i < MOST_DISTORTED; i++) {
        GridWitness witness = *grids->items[i].witness;
        witness.stations.items =
            arena_copy(&arena, witness.stations.items, witness.stations.count, sizeof(GridStation));
        for (size_t s = 1; s < witness.stations.count; s++)
            for (size_t j = 0; j < witness.stations.items[s].rank; j++)
                distort_axis(&witness.stations.items[s].axes[j],
                             graph->program->variable_count + FORM_EXTRAS, random);
        witness.depth = (size_t)random_int(random, 2, (int)witness.depth);
        collect(&collection, &witness, 0);
    }
    *grids = collection.grids;
}

Span grids_tail(Grids grids, double deadline) {
    const fmpq *at = rational_from_double(&arena, deadline);
    Span best = {0, 1};
    for (size_t i = 0; i < grids.count; i++) {
        const fmpq *lower = staircase_tail(&arena, &grids.items[i].enclosure->lower, at);
        const fmpq *upper = staircase_tail(&arena, &grids.items[i].enclosure->upper, at);
        best.low = lower ? fmax(best.low, fmpq_get_d(lower)) : best.low;
        best.high = upper ? fmin(best.high, fmpq_get_d(upper)) : best.high;
    }
    return best;
}
