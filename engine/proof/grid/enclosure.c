#include "engine/proof/grid/enclosure.h"

#include "engine/base/parallel.h"
#include "engine/proof/grid/layers.h"
#include "engine/proof/grid/reach.h"

static bool limits_fit(const GridWitness *witness) {
    const bool layered = witness->period && witness->upper_phase && witness->lower_phase &&
                         witness->horizon && fmpq_sgn(witness->period) > 0;
    return (layered || !witness->period) && witness->floor >= 0 && witness->floor <= 1 &&
           witness->work <= GRID_MAX_WORK && witness->depth <= GRID_MAX_DEPTH &&
           witness->boxes <= GRID_MAX_BOXES && witness->order <= MAX_ORDER;
}

static const fmpq *phase_of(const GridWitness *witness, GridSide side) {
    return side == SIDE_UPPER ? witness->upper_phase : witness->lower_phase;
}

/* As many as it takes to get to the horizon. */
static size_t count_layers(Arena *arena, const GridWitness *witness, GridSide side) {
    if (!witness->period)
        return 1;
    const fmpq *span = rational_sub(arena, witness->horizon, phase_of(witness, side));
    const fmpq *last = rational_round(arena, rational_div(arena, span, witness->period), ROUND_UP);
    if (fmpq_sgn(last) <= 0)
        return 1;
    return fmpq_cmp_ui(last, GRID_MAX_LAYERS) < 0 ? fmpz_get_ui(fmpq_numref(last)) + 1
                                                  : GRID_MAX_LAYERS;
}

static Staircase staircase_of(Arena *arena, const Graph *graph, const Recursion *recursion) {
    const GridWitness *witness = recursion->atlas->witness;
    const fmpq *first = phase_of(witness, recursion->side);
    const fmpq *step = witness->period;
    if (!witness->period) {
        const GridAxis *axis = &witness->stations.items[0].axes[0];
        const fmpq *per_cost = axis->form + graph->program->variable_count + FORM_CLOCK;
        const fmpq *points = rational_of(arena, axis->lattice ? 1 : POINTS_PER_CELL);
        step = rational_div(arena, rational_of(arena, 1), rational_mul(arena, per_cost, points));
        first = step;
    }
    return staircase_new(arena, recursion->side == SIDE_UPPER ? ROUND_UP : ROUND_DOWN, first, step,
                         recursion->tails.items, recursion->tails.count);
}

static void note_reached(Arena *arena, GridEnclosure *enclosure, const Atlas *atlas) {
    Reached *reached = NEW(arena, Reached, atlas->count);
    for (size_t s = 0; s < atlas->count; s++) {
        const Sheet *sheet = &atlas->sheets[s];
        for (size_t l = 0; l < sheet->line_count; l++) {
            const Cells along = sheet->lines[l].before;
            if (cells_are_empty(along))
                continue;
            enclosure->cells += along.to - along.from;
            for (size_t j = 0; j < sheet->rank; j++) {
                const uint32_t cell = sheet_cell_of_line(sheet, l, j);
                reached[s].axes[j] = cells_hull(
                    reached[s].axes[j], j == sheet->along ? along : (Cells){cell, cell + 1});
            }
        }
    }
    enclosure->reached = reached;
}

/* A run that has paid d or more gets to a station, or ends, before it has paid d + longest. From
 * there it misses the deadline of the last layer with a probability of at most `worst`. */
static void note_decay(Arena *arena, GridEnclosure *enclosure, const Recursion *upper) {
    const fmpq *period = upper->atlas->witness->period;
    if (!period || upper->worst >= 1)
        return;
    const fmpq *latest = rational_mul(arena, period, rational_of(arena, (slong)upper->tails.count));
    enclosure->stride = rational_add(arena, latest, upper->schedule->longest);
    enclosure->decay = rational_from_double(arena, upper->worst);
}

static void run_side(void *context, size_t side) {
    recursion_run((Recursion *)context + side);
}

static double bytes_of_tables(const Recursion *recursions) {
    return 2 * larger(recursion_bytes(&recursions[SIDE_UPPER]),
                      recursion_bytes(&recursions[SIDE_LOWER]));
}

/* A point of a clock is kept on both sides: in a list that grows by doubling, and in staircases. */
enum { BYTES_PER_POINT = 2 * 4 * sizeof(double) };

static bool tables_fit(const Recursion *recursions, Error *error) {
    const double bytes =
        bytes_of_tables(recursions) + BYTES_PER_POINT * recursion_points(recursions);
    return (bytes <= GRID_MAX_BYTES && bytes / 8 <= recursions->atlas->witness->work) ||
           FAIL(error, NOWHERE, "the grid's tables take more memory than is allowed");
}

static bool enclose(Arena *arena, Arena *scratch, GridEnclosure *enclosure, const Graph *graph,
                    const GridWitness *witness, Error *error) {
    Atlas atlas;
    if (!atlas_lay_out(scratch, &atlas, graph, witness, error))
        return false;
    const size_t sides = atlas.has_demon && witness->order > 0 ? SIDE_COUNT : SIDE_LEAST;
    GridSchedule schedules[SIDE_COUNT];
    Recursion recursions[SIDE_COUNT];
    for (GridSide side = 0; side < sides; side++) {
        if (!schedule_make(scratch, &schedules[side], &atlas, phase_of(witness, side), error))
            return false;
        recursions[side] = (Recursion){.atlas = &atlas,
                                       .schedule = &schedules[side],
                                       .side = side,
                                       .layers = count_layers(scratch, witness, side)};
    }

    /* The room that a scaled draw needs is known only once its lines are compiled. */
    if (!tables_fit(recursions, error) || !atlas_explore(scratch, &atlas, error) ||
        !tables_fit(recursions, error))
        return false;
    threads_run(threads_new(scratch), sides, run_side, recursions);

    *enclosure = (GridEnclosure){.unit = graph_cost_unit(arena, graph),
                                 .upper = staircase_of(arena, graph, &recursions[SIDE_UPPER]),
                                 .lower = staircase_of(arena, graph, &recursions[SIDE_LOWER]),
                                 .order = witness->order,
                                 .bytes = atlas.bytes + bytes_of_tables(recursions)};
    const Staircase least = staircase_of(scratch, graph, &recursions[sides - 1]);
    enclosure->lower_moments = staircase_moments(arena, &least, NULL, witness->order);
    enclosure->upper_moments =
        staircase_moments(arena, &enclosure->upper, enclosure->unit, witness->order);
    note_decay(arena, enclosure, &recursions[SIDE_UPPER]);
    note_reached(arena, enclosure, &atlas);
    for (GridSide side = 0; side < sides; side++) {
        enclosure->work = larger(enclosure->work, recursions[side].work);
        enclosure->exhausted |= recursions[side].exhausted;
        arena_clear(&recursions[side].arena);
    }
    return true;
}

bool grid_enclose(Arena *arena, GridEnclosure *enclosure, const Graph *graph,
                  const GridWitness *witness, Error *error) {
    if (!limits_fit(witness))
        return FAIL(error, NOWHERE, "the limits of the grid are out of range");
    Arena scratch = {0};
    const bool ok = enclose(arena, &scratch, enclosure, graph, witness, error);
    arena_clear(&scratch);
    return ok;
}

/* Let p bound the tail at the last deadline, which is at most the stride L. The runs that end
 * within the j-th stride after it add at most p decay^j ((j + 2) L)^k. Now (j + 2)^k is at most 2^k
 * (j + 1) ... (j + k), and the sum of those products times decay^j is k! / (1 - decay)^(k + 1). */
const fmpq *grid_remainder(Arena *arena, const GridEnclosure *enclosure, size_t order) {
    const double last = enclosure->upper.tails[enclosure->upper.count - 1];
    if (last == 0)
        return rational_of(arena, 0);
    if (!enclosure->decay)
        return NULL;
    const fmpq *escape = rational_sub(arena, rational_of(arena, 1), enclosure->decay);
    const fmpq *length = rational_div(arena, enclosure->stride, escape);
    fmpq *remainder = rational_div(arena, rational_from_double(arena, last), escape);
    for (size_t k = 1; k <= order; k++) {
        fmpq_mul(remainder, remainder, length);
        fmpq_mul_ui(remainder, remainder, 2 * k);
    }
    return remainder;
}
