#include "engine/table/plan.h"

#include "engine/proof/table/layers.h"
#include "engine/table/solve.h"

#include <math.h>

enum {
    DECAY_LAYERS = 2 * FIRST_PERIOD, /* the fewest from which a decay is measured */
    WORK_PER_VALUE = 100             /* the ring may hold a value for so much of the work */
};

/* The work of a transition. With many costs, neighbouring states read different layers. */
enum { FEW_COSTS = 16 };
static const double REGULAR_WORK = 1.5;
static const double SCATTERED_WORK = 4;

/* A coarse unit is at most this share of the mean cost of a transition that pays. */
static const double COARSEST = 0.125;

/* The upper entries at the start, with the border counted as the end; infinite where none are
 * found. */
static void estimate(double *values, const Table *table, size_t order, int64_t work) {
    Arena scratch = {0};
    Beyond beyond = beyond_find(&scratch, table, NULL, order);
    beyond.escapes &= order == 0;
    Entries entries[2];
    solve_entries(&scratch, entries,
                  &(EntriesTask){table_chain(table), &beyond, {order, 0}, &work});
    const Entries *upper = &entries[BOUND_UPPER];
    for (size_t k = 0; k <= order; k++)
        values[k] = k <= upper->order && upper->rows[k] ? upper->rows[k][NODE_START] : INFINITY;
    arena_clear(&scratch);
}

double plan_escape(const Table *table, int64_t work) {
    double escape = 0;
    if (!table_chain(table)->complete)
        estimate(&escape, table, 0, work);
    return fmin(escape, 1);
}

/* As for an exponential tail with the same variance. */
double plan_deadline(const Table *table, double probability, int64_t work) {
    double moments[3];
    estimate(moments, table, 2, work);
    if (!isfinite(moments[2]))
        return INFINITY;
    return moments[1] - log(probability) * sqrt(fmax(0, moments[2] - moments[1] * moments[1]));
}

typedef struct {
    const fmpq *unit; /* the greatest that all are multiples of */
    double greatest;
    double mean;
} CostSummary;

static CostSummary summarise_costs(Arena *arena, const Chain *chain) {
    enum { MAX_UNIT_BITS = 400 };
    fmpq *unit = rationals_new(arena, 1);
    CostSummary costs = {unit, 0, 0};
    for (size_t i = 1; i < chain->cost_count; i++) {
        if (!price_is_usable(chain->costs[i]))
            continue;
        if (fmpz_bits(fmpq_denref(unit)) < MAX_UNIT_BITS)
            fmpq_gcd(unit, unit, chain->costs[i].exact);
        costs.greatest = fmax(costs.greatest, chain->costs[i].near);
    }
    if (fmpq_is_zero(unit))
        fmpq_one(unit);
    double paying = 0;
    for (size_t i = 0; i < chain->transition_count; i++) {
        const Transition *transition = &chain->transitions[i];
        paying += transition->cost == 0 ? 0 : transition->chance;
        costs.mean += transition->chance * chain->costs[transition->cost].near;
    }
    costs.mean /= fmax(paying, FAINT);
    return costs;
}

/* The least of 1, 2 and 5 times a power of ten that is at least the size: costs that people write
 * tend to be multiples of it. */
static const fmpq *round_unit(Arena *arena, double size) {
    const double exponent = floor(log10(size));
    const double digits = size / pow(10, exponent);
    fmpq *unit = rational_of(arena, 10);
    fmpq_pow_si(unit, unit, (slong)exponent);
    fmpq_mul_si(unit, unit, digits <= 2 ? 2 : digits <= 5 ? 5 : 10);
    return unit;
}

/* Costs such as 1/i have a tiny unit, and an answer shows only a few digits. So they need no unit
 * that is finer than this, unless their own takes only a small share of the layers that the work
 * allows. Other costs are kept exact as far as those layers reach. */
static double fine_enough(const CostSummary *costs, double horizon, double layers) {
    enum { LONG_DENOMINATOR = 10000, AMPLE_LAYERS = 100000, PARTS_OF_COST = 1000, SHARE = 8 };
    if (fmpz_cmp_ui(fmpq_denref(costs->unit), LONG_DENOMINATOR) <= 0 ||
        horizon <= rational_to_double(costs->unit, ROUND_UP) * layers / SHARE)
        return 0;
    return fmin(costs->mean / PARTS_OF_COST, horizon / AMPLE_LAYERS);
}

Reach plan_unrolling(Arena *arena, Unrolling *unrolling, const Table *table, double horizon,
                     const fmpq *deadline) {
    const Chain *chain = table_chain(table);
    const CostSummary costs = summarise_costs(arena, chain);
    const double work = (double)unrolling->work;
    const double each = chain->cost_count <= FEW_COSTS ? REGULAR_WORK : SCATTERED_WORK;
    const double layers = work / (LAYER_WORK + each * (double)chain->transition_count);
    const double depth = fmin(work / WORK_PER_VALUE, 0.5 * MAX_RING) / (double)table_size(table);
    const double deepest = deadline ? fmin(costs.greatest, horizon) : costs.greatest;
    const double exact = rational_to_double(costs.unit, ROUND_UP);
    const double for_memory = deepest / fmax(depth, 4);
    const double needed =
        fmax(fmax(horizon / layers, for_memory), fine_enough(&costs, horizon, layers));
    const double for_decay = fmax(for_memory, 8 * deepest / layers);

    Reach reach = REACH_NONE;
    unrolling->unit = costs.unit;
    if (needed <= exact) {
        reach = REACH_DIRECT;
    } else if (for_decay <= exact && layers >= DECAY_LAYERS && chain->complete &&
               needed > COARSEST * COARSEST * costs.mean) {
        reach = REACH_DECAY;
    } else if (needed <= COARSEST * costs.mean) {
        reach = REACH_COARSE;
        unrolling->unit = round_unit(arena, needed);
    } else if (for_decay <= fmax(exact, COARSEST * costs.mean) && layers >= DECAY_LAYERS) {
        reach = REACH_DECAY;
        if (for_decay > exact)
            unrolling->unit = round_unit(arena, for_decay);
    }
    const fmpq *count =
        deadline ? rational_round(arena, rational_div(arena, deadline, unrolling->unit), ROUND_UP)
                 : NULL;
    unrolling->layers =
        count && fmpq_cmp_ui(count, MAX_LAYERS) < 0 ? fmpz_get_ui(fmpq_numref(count)) : MAX_LAYERS;
    return reach;
}
