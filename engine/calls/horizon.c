#include "engine/calls/horizon.h"

#include "engine/proof/calls/circle.h"

#include <math.h>

/* The default budget of one side: about half a second, and 64 MB. */
static const double BUDGET_WORK = 1e10;
static const double BUDGET_CELLS = 0x1p23;

double horizon_typical_cost(const CallStates *table) {
    Arena scratch = {0};
    fmpq *cost = rationals_new(&scratch, 1);
    double sum = 0;
    size_t count = 0;
    for (size_t m = 1; m < table->moves.count; m++) {
        const Value value = table->moves.items[m].cost;
        if (value == 0)
            continue;
        value_read(cost, table->values, value);
        sum += value_is_small(value) ? log((double)value) : rational_log(cost);
        count++;
    }
    arena_clear(&scratch);
    return count == 0 ? 0 : exp(sum / (double)count);
}

double horizon_first(const Recurrences *system) {
    enum { FIRST_STEPS = 32 };
    int64_t smallest = MOST_UNITS;
    for (size_t t = 0; t < system->term_count; t++)
        if (system->terms[t].cost > 0)
            smallest = FLINT_MIN(smallest, system->terms[t].cost);
    const int64_t least = system->unknowns[system->root].least;
    return (double)(least + FIRST_STEPS * (smallest == MOST_UNITS ? 1 : smallest));
}

bool horizon_has_cycles(const Recurrences *system) {
    for (size_t b = 0; b < system->blocks.count; b++)
        if (system->blocks.cyclic[b])
            return true;
    return false;
}

/* The time for one coefficient of one term, apart from its products, as a number of products. A
 * cycle that costs nothing is swept some dozens of times for each coefficient. */
enum { WORK_IN_ROW = 16, WORK_IN_CYCLE = 160, WORK_PER_DOT_PRODUCT = 2, USUAL_SWEEPS = 40 };

/* The number of pairs i < a and j < b with i + j < span, about. */
static double pairs_within(double a, double b, double span) {
    const double excess = a + b > span ? a + b - span : 0;
    return a * b - excess * excess / 2;
}

/* `sweeps` is 0 outside any cycle. */
static double work_of(const Recurrences *system, const int64_t *lengths, uint32_t unknown,
                      double sweeps) {
    const double overhead = sweeps > 0 ? sweeps * WORK_IN_CYCLE : WORK_IN_ROW;
    double work = overhead * (double)lengths[unknown];
    FOR_EACH_COST_TERM (term, system, unknown) {
        const TermOffsets offsets = term_offsets(system, term);
        const int64_t span = lengths[unknown] - offsets.own;
        if (span <= 0)
            continue;
        const double first = (double)FLINT_MIN(span, lengths[term->first] - offsets.first);
        const double second = (double)FLINT_MIN(span, lengths[term->second] - offsets.second);
        if (cost_term_is_linear(system, term))
            work += (sweeps > 0 ? overhead / 2 : 4) * (double)span;
        else
            work += overhead * (double)span + (sweeps > 0 ? WORK_PER_DOT_PRODUCT : 1) *
                                                  pairs_within(first, second, (double)span);
    }
    return work;
}

static double work_of_block(const Recurrences *system, const Windows *windows, size_t block) {
    const uint32_t start = system->blocks.starts[block];
    if (!system->blocks.cyclic[block])
        return work_of(system, windows->lengths, start, 0);
    Arena scratch = {0};
    const Blocks parts = windows_free_blocks(&scratch, system, windows, block, BOUND_UPPER);
    double work = 0;
    for (size_t b = 0; b < parts.count; b++)
        for (size_t i = parts.starts[b]; i < parts.starts[b + 1]; i++)
            work += work_of(system, windows->lengths, start + parts.nodes[i],
                            parts.cyclic[b] ? USUAL_SWEEPS : 1);
    arena_clear(&scratch);
    return work;
}

double horizon_effort(const Recurrences *system, double units, size_t longest) {
    if (units > (double)longest)
        return INFINITY;
    Arena scratch = {0};
    const Windows windows = windows_find(&scratch, system, (size_t)ceil(units), BOUND_UPPER);
    double work = 0;
    for (size_t b = 0; b < system->blocks.count; b++)
        work += work_of_block(system, &windows, b);
    arena_clear(&scratch);
    return fmax(work / BUDGET_WORK, (windows.cells + units) / BUDGET_CELLS);
}

/* Half of the points are evaluated, and two threads share them. */
double horizon_circle_effort(const Recurrences *system, double units, double points,
                             double radius) {
    enum { WORK_PER_PRODUCT = 6, WORK_PER_POWER = 30, WORK_PER_STAGE = 200 };
    Arena scratch = {0};
    const Blocks *blocks = &system->blocks;
    const uint32_t *sweeps = circle_sweeps(&scratch, system, radius);
    double work = WORK_PER_STAGE * log2(points);
    for (size_t b = 0; b < blocks->count; b++) {
        for (uint32_t u = blocks->starts[b]; u < blocks->starts[b + 1]; u++) {
            int64_t cost = -1;
            FOR_EACH_COST_TERM (term, system, u) {
                work += sweeps[b] * (WORK_PER_PRODUCT + (term->cost == cost ? 0 : WORK_PER_POWER));
                cost = term->cost;
            }
        }
    }
    arena_clear(&scratch);
    const double cells = 3 * points + 2 * units + 32 * (double)system->count;
    return fmax(work * points / 4 / BUDGET_WORK, cells / BUDGET_CELLS / 2);
}

double horizon_forecast(const CallTails *tails, double log_probability) {
    const double *upper = tails->above[BOUND_UPPER];
    const size_t last = tails->horizon - 1;
    const size_t stretch = tails->horizon / 4;
    if (stretch == 0 || upper[last] > 1 - 1e-6)
        return 0;
    const double fall = log(upper[last - stretch] / upper[last]);
    const double fall_before = log(upper[last - 2 * stretch] / upper[last - stretch]);
    if (fall > 1.1 * fall_before + 1e-6 || (fall_before < 1e-6 && upper[last] > 0.9))
        return 0;
    const double left = log(upper[last]) - log_probability;
    return fall > 0 ? (double)last + left / fall * (double)stretch : INFINITY;
}

bool horizon_levels_off(const CallTails *tails) {
    const double *upper = tails->above[BOUND_UPPER];
    const size_t last = tails->horizon - 1;
    return tails->above[BOUND_LOWER][last] < upper[last] / 2 &&
           upper[last] > 0.9 * upper[last - last / 4];
}
