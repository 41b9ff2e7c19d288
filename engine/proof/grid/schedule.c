#include "engine/proof/grid/schedule.h"

typedef enum { UNSEEN, UNDER_WAY, PLACED } Progress;

/* A lag beyond the last layer is as good as any larger one. */
static size_t layers_in(const fmpq *whole) {
    assert(rational_is_integer(whole) && fmpq_sgn(whole) >= 0);
    return fmpq_cmp_ui(whole, GRID_MAX_LAYERS) < 0 ? fmpz_get_ui(fmpq_numref(whole))
                                                   : GRID_MAX_LAYERS;
}

/* Sets the lags of a station, and the phases of those that it leads to if they have none yet. A
 * leaf leaves the deadline phase - cost, which is a number of periods below one in (0, period]. */
static bool time_leaves(Arena *arena, GridSchedule *schedule, const fmpq **phases, Indices *known,
                        const Atlas *atlas, size_t s) {
    const fmpq *period = atlas->witness->period;
    const Tree *tree = &atlas->sheets[s].tree;
    for (size_t i = 0; i < tree->leaves.count; i++) {
        const TreeStep *leaf = tree->leaves.items[i];
        if (leaf->kind == TREE_LATE)
            continue;
        const fmpq *phase = phases[s];
        if (period) {
            /* A path with a negative cost is one that no run takes. */
            const fmpq *cost = fmpq_sgn(leaf->cost) < 0 ? rational_of(arena, 0) : leaf->cost;
            const fmpq *left = rational_sub(arena, phases[s], cost);
            const fmpq *lag =
                rational_sub(arena, rational_of(arena, 1),
                             rational_round(arena, rational_div(arena, left, period), ROUND_UP));
            phase = rational_add(arena, left, rational_mul(arena, lag, period));
            schedule->lags[s][i] = layers_in(lag);
            schedule->longest = fmpq_cmp(cost, schedule->longest) > 0 ? cost : schedule->longest;
        }
        if (leaf->kind == TREE_END)
            continue;
        if (!phases[leaf->station]) {
            phases[leaf->station] = phase;
            LIST_PUSH(arena, known, leaf->station);
        }
        if (!fmpq_equal(phases[leaf->station], phase))
            return false;
        if (schedule->lags[s][i] >= schedule->depths[leaf->station])
            schedule->depths[leaf->station] = schedule->lags[s][i] + 1;
    }
    return true;
}

/* Puts a station after all whose same layer it reads, as far as there is no cycle. */
static void place(Arena *arena, GridSchedule *schedule, Progress *progress, const Atlas *atlas,
                  size_t s) {
    schedule->cyclic |= progress[s] == UNDER_WAY;
    if (progress[s] != UNSEEN)
        return;
    progress[s] = UNDER_WAY;
    const Tree *tree = &atlas->sheets[s].tree;
    for (size_t i = 0; i < tree->leaves.count; i++)
        if (tree->leaves.items[i]->kind == TREE_STATION && schedule->lags[s][i] == 0)
            place(arena, schedule, progress, atlas, tree->leaves.items[i]->station);
    progress[s] = PLACED;
    LIST_PUSH(arena, &schedule->order, s);
}

bool schedule_make(Arena *arena, GridSchedule *schedule, const Atlas *atlas, const fmpq *phase,
                   Error *error) {
    const fmpq *period = atlas->witness->period;
    if (period && (fmpq_sgn(phase) <= 0 || fmpq_cmp(phase, period) > 0))
        return FAIL(error, NOWHERE, "a phase of the grid is not positive, or exceeds the period");
    *schedule = (GridSchedule){.lags = NEW(arena, size_t *, atlas->count),
                               .depths = NEW(arena, size_t, atlas->count),
                               .longest = rational_of(arena, 0)};
    for (size_t s = 0; s < atlas->count; s++) {
        schedule->lags[s] = NEW(arena, size_t, atlas->sheets[s].tree.leaves.count);
        schedule->depths[s] = 1;
    }
    const fmpq **phases = NEW(arena, const fmpq *, atlas->count);
    phases[0] = period ? phase : rational_of(arena, 0);
    Indices known = {0};
    LIST_PUSH(arena, &known, 0);
    for (size_t i = 0; i < known.count; i++)
        if (!time_leaves(arena, schedule, phases, &known, atlas, known.items[i]))
            return FAIL(error, NOWHERE,
                        "the costs of two paths to a station of the grid differ by no multiple of "
                        "its period");
    Progress *progress = NEW(arena, Progress, atlas->count);
    for (size_t i = 0; i < known.count; i++)
        place(arena, schedule, progress, atlas, known.items[i]);
    return true;
}
