#include "engine/proof/table/unroll.h"

#include "engine/proof/table/decay.h"

#include <math.h>

/* A finer grain than this lies within the rounding of any tail that matters. */
enum { GRAIN_BITS = 256 };

/* Once this much work is done, the layers stop as soon as the decay is known so well. */
static const int64_t PATIENCE = 30000000;
static const double SETTLED = 1e-8;

/* A tail is not followed below this, where underflow begins to blur it. */
#define VANISHING 0x1p-860

typedef struct {
    LIST(double) bounds; /* at each layer from 0 on; as computed, until `finish` rounds them */
    Decay decay;
    bool crossed;      /* it has reached the floor */
    const fmpq *grain; /* the exact value of layer d is a multiple of grain^d; or NULL */
} Curve;

struct Unrolled {
    const fmpq *unit;
    Curve curves[2]; /* by direction */
    double longest;  /* no run pays more */
    Expense expense;
};

typedef struct {
    Arena *arena;
    Unrolled *unrolled;
    const Unrolling *unrolling;
    const Schedule *schedule;
    Threads *threads;
    Direction direction;
    bool both;    /* one computation serves both directions */
    bool rounded; /* some cost is no multiple of the unit */
} Sweep;

/* A lag of more layers than are computed only ever reads the values for d <= 0. */
static const uint32_t *find_lags(Arena *arena, bool *rounded, const Chain *chain,
                                 const Unrolling *unrolling, Direction direction) {
    uint32_t *lags = NEW(arena, uint32_t, chain->cost_count);
    for (size_t i = 1; i < chain->cost_count; i++) {
        Arena scratch = {0};
        const fmpq *ratio = rational_div(&scratch, chain->costs[i].exact, unrolling->unit);
        const fmpq *lag =
            rational_round(&scratch, ratio, direction == BOUND_UPPER ? ROUND_UP : ROUND_DOWN);
        const bool beyond = fmpq_cmp_ui(ratio, unrolling->layers) >= 0;
        lags[i] = (uint32_t)(beyond ? unrolling->layers : fmpz_get_ui(fmpq_numref(lag)));
        *rounded |= !beyond && !rational_is_integer(ratio);
        arena_clear(&scratch);
    }
    return lags;
}

static bool serves(const Sweep *sweep, Direction direction) {
    return sweep->both || sweep->direction == direction;
}

/* Keeps what is proved of the decay, and tells whether more layers would improve on it. A cost that
 * was cut down to the number of layers is no obstacle, as the ring is then deeper than a period. */
static bool measure_decay(const Sweep *sweep, const Layers *layers, const double *snapshot,
                          size_t period) {
    Decay decays[2];
    for (Direction direction = BOUND_UPPER; direction <= BOUND_LOWER; direction++) {
        decays[direction] = decay_measure(sweep->schedule, layers, snapshot, period, direction);
        if (serves(sweep, direction))
            sweep->unrolled->curves[direction].decay = decays[direction];
    }
    const double rate = -log(decays[BOUND_UPPER].factor);
    const double doubt = log(decays[BOUND_UPPER].factor / decays[BOUND_LOWER].factor);
    const double noise = 4 * (layers_bound(layers, 1, BOUND_UPPER) - 1);
    return rate > 100 * doubt && doubt <= fmax(SETTLED * rate, noise);
}

/* Once the runs that are lost outweigh the floor, the upper bound can never reach it. */
static bool is_hopeless(const Sweep *sweep, size_t layer, double upper) {
    const Curve *lower = &sweep->unrolled->curves[BOUND_LOWER];
    if (sweep->direction == BOUND_LOWER || sweep->schedule->chain->complete ||
        sweep->unrolling->floor == 0)
        return false;
    if (layer >= lower->bounds.count)
        return lower->crossed && layer > 2 * lower->bounds.count;
    return !sweep->rounded && upper - lower->bounds.items[layer] > sweep->unrolling->floor + 1e-9;
}

/* Without free cycles, each stage of a layer multiplies by at most one probability. */
static const fmpq *find_grain(Arena *arena, const Schedule *schedule) {
    const Chain *chain = schedule->chain;
    if (!chain->fractions || schedule->cycles.count > 0)
        return NULL;
    fmpq *grain = rational_of(arena, 1);
    fmpz_t denominator;
    fmpz_init(denominator);
    for (size_t i = 0; i < chain->transition_count; i++) {
        fmpz_set_si(denominator, chain->fractions[i].denominator);
        fmpz_lcm(fmpq_denref(grain), fmpq_denref(grain), denominator);
        if (fmpq_height_bits(grain) * schedule->stages.count > GRAIN_BITS)
            break;
    }
    fmpz_clear(denominator);
    const bool is_short = fmpq_height_bits(grain) * schedule->stages.count <= GRAIN_BITS;
    return is_short ? rational_pow(arena, grain, schedule->stages.count) : NULL;
}

/* Rounds outward, and lets no upper bound rise. That starts afresh where the decay takes over. */
static void finish(const Sweep *sweep, const Layers *layers, Direction direction, const double *raw,
                   size_t count) {
    Curve *curve = &sweep->unrolled->curves[direction];
    curve->bounds.items = NEW(sweep->arena, double, count);
    curve->bounds.count = count;
    double *bounds = curve->bounds.items;
    bounds[0] = 1;
    for (size_t layer = 1; layer < count; layer++) {
        bounds[layer] = layers_bound(layers, raw[layer], direction);
        if (layer != curve->decay.period && bounds[layer - 1] < bounds[layer])
            bounds[layer] = bounds[layer - 1];
    }
    curve->grain = find_grain(sweep->arena, sweep->schedule);
    curve->crossed = bounds[count - 1] <= sweep->unrolling->floor;
}

static void run(const Sweep *sweep) {
    const Unrolling *unrolling = sweep->unrolling;
    const Schedule *schedule = sweep->schedule;
    Arena scratch = {0};
    Arena snapshots = {0};
    int64_t fuel = unrolling->work;
    Layers *layers = layers_new(&scratch, schedule, sweep->direction, sweep->threads, &fuel);
    LIST(double) raw = {0};
    LIST_PUSH(&scratch, &raw, 1);
    const double *snapshot = NULL;
    size_t checkpoint = FIRST_PERIOD;
    while (checkpoint < schedule->depth)
        checkpoint *= 2;
    const bool decays = sweep->direction == BOUND_LOWER || schedule->chain->complete;
    for (size_t layer = 1; layer <= unrolling->layers && fuel > 0 && layers_advance(layers);
         layer++) {
        LIST_PUSH(&scratch, &raw, layers_values(layers, 0)[schedule->positions[NODE_START]]);
        const double bound = layers_bound(layers, raw.items[layer], sweep->direction);
        if (bound <= unrolling->floor || bound < VANISHING || is_hopeless(sweep, layer, bound))
            break;
        if (layer != checkpoint || !decays)
            continue;
        if (snapshot && measure_decay(sweep, layers, snapshot, layer / 2) &&
            unrolling->work - fuel > PATIENCE)
            break;
        arena_clear(&snapshots);
        checkpoint *= 2;
        snapshot =
            checkpoint <= unrolling->layers ? decay_snapshot(&snapshots, schedule, layers) : NULL;
    }
    for (Direction direction = BOUND_UPPER; direction <= BOUND_LOWER; direction++)
        if (serves(sweep, direction))
            finish(sweep, layers, direction, raw.items, raw.count);
    Expense *expense = &sweep->unrolled->expense;
    *expense = (Expense){FLINT_MAX(expense->layers, raw.count - 1),
                         expense->work + (unrolling->work - fuel), expense->exhausted || fuel <= 0};
    arena_clear(&snapshots);
    arena_clear(&scratch);
}

/* At least the cost of every run; infinite if a run can pay within a cycle, or be lost. */
static double longest_cost(const Chain *chain) {
    if (!chain->complete)
        return INFINITY;
    Arena scratch = {0};
    const Partition components = components_find(&scratch, chain, NULL);
    double *longest = NEW(&scratch, double, components.count);
    for (size_t i = 0; i < components.starts[components.count]; i++) {
        const uint32_t own = components.of[components.nodes[i]];
        FOR_EACH_TRANSITION (transition, chain, components.nodes[i]) {
            const uint32_t next = components.of[transition->target];
            const double rest = next == NO_COMPONENT ? 0 : longest[next];
            const double cost = chain->costs[transition->cost].near;
            longest[own] = next == own && cost > 0 ? INFINITY : fmax(longest[own], cost + rest);
        }
    }
    const double result = longest[components.of[NODE_START]];
    arena_clear(&scratch);
    return roundings_above(result, chain->node_count + 2);
}

const Unrolled *unroll_table(Arena *arena, const Table *table, const Unrolling *unrolling) {
    assert(fmpq_sgn(unrolling->unit) > 0);
    assert(unrolling->layers >= 1 && unrolling->layers <= MAX_LAYERS);
    const Chain *chain = table_chain(table);
    Unrolled *unrolled = NEW(arena, Unrolled, 1);
    *unrolled = (Unrolled){.unit = rational_copy(arena, unrolling->unit), .longest = INFINITY};
    Arena scratch = {0};
    Sweep sweep = {arena, unrolled, unrolling, .threads = threads_new(&scratch)};
    const uint32_t *lags = find_lags(&scratch, &sweep.rounded, chain, unrolling, BOUND_LOWER);
    sweep.schedule = schedule_new(&scratch, table, lags);
    sweep.both =
        sweep.schedule && !sweep.rounded && chain->complete && sweep.schedule->cycles.count == 0;
    sweep.direction = BOUND_LOWER;
    if (sweep.schedule && !sweep.both)
        run(&sweep);
    if (sweep.rounded)
        sweep.schedule = schedule_new(
            &scratch, table, find_lags(&scratch, &sweep.rounded, chain, unrolling, BOUND_UPPER));
    sweep.direction = BOUND_UPPER;
    if (sweep.schedule)
        run(&sweep);
    arena_clear(&scratch);
    const Curve *upper = &unrolled->curves[BOUND_UPPER];
    if (upper->bounds.count > 0 && upper->bounds.items[upper->bounds.count - 1] < VANISHING)
        unrolled->longest = longest_cost(chain);
    return unrolled;
}

/* The tail never rises, so the last upper bound holds from there on. */
static double bound_at(const Curve *curve, uint64_t layer, Direction direction) {
    const uint64_t last = curve->bounds.count - 1;
    if (layer <= last)
        return curve->bounds.items[layer];
    const double fallback = direction == BOUND_UPPER ? curve->bounds.items[last] : 0;
    const uint64_t period = curve->decay.period;
    if (period == 0)
        return fallback;
    const uint64_t periods = (layer - last + period - 1) / period;
    const double bound = decay_apply(&curve->decay, curve->bounds.items[layer - periods * period],
                                     periods, direction);
    return direction == BOUND_UPPER ? fmin(bound, fallback) : bound;
}

const fmpq *unrolled_tail(Arena *arena, const Unrolled *unrolled, const fmpq *deadline,
                          Direction direction) {
    static const uint64_t FARTHEST = UINT64_C(1) << 62;
    assert(fmpq_sgn(deadline) > 0);
    const Curve *curve = &unrolled->curves[direction];
    if (rational_to_double(deadline, ROUND_DOWN) > unrolled->longest)
        return rational_of(arena, 0);
    if (curve->bounds.count == 0)
        return NULL;
    const fmpq *layer =
        rational_round(arena, rational_div(arena, deadline, unrolled->unit), ROUND_UP);
    const bool far = fmpq_cmp_ui(layer, FARTHEST) > 0;
    if (far && direction == BOUND_LOWER)
        return rational_of(arena, 0);
    const uint64_t index = far ? FARTHEST : fmpz_get_ui(fmpq_numref(layer));
    const fmpq *bound = rational_from_double(arena, fmin(bound_at(curve, index, direction), 1));
    if (!curve->grain || index >= curve->bounds.count ||
        index * fmpq_height_bits(curve->grain) > GRAIN_BITS)
        return bound;

    /* The bound may move inward to the next multiple, so that 1/8 comes out as 1/8. */
    const fmpq *step = rational_pow(arena, curve->grain, index);
    const Rounding inward = direction == BOUND_UPPER ? ROUND_DOWN : ROUND_UP;
    return rational_round_to(arena, bound, step, inward);
}

Expense unrolled_expense(const Unrolled *unrolled) {
    return unrolled->expense;
}
