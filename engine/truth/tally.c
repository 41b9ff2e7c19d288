#include "engine/truth/tally.h"

#include <float.h>
#include <math.h>

static const double Z = 1.959963984540054; /* Pr(|N(0, 1)| <= Z) is TALLY_CONFIDENCE */

Tally tally_new(Arena *arena, size_t order, const double *deadlines, size_t count) {
    return (Tally){.least = HUGE_VAL,
                   .order = order,
                   .sums = NEW(arena, long double, 2 * order),
                   .deadlines = deadlines,
                   .deadline_count = count,
                   .passed = {NEW(arena, uint64_t, count + 1), NEW(arena, uint64_t, count + 1)}};
}

void tally_add(Tally *tally, double cost, bool cut_off) {
    tally->runs++;
    tally->cut_off += cut_off;
    tally->least = cost < tally->least ? cost : tally->least;
    tally->most = cost > tally->most ? cost : tally->most;
    long double power = 1;
    for (size_t k = 0; k < 2 * tally->order; k++)
        tally->sums[k] += power *= cost;
    size_t reached = 0;
    for (size_t count = tally->deadline_count + 1; count > 1; count -= count / 2)
        reached += tally->deadlines[reached + count / 2 - 1] <= cost ? count / 2 : 0;
    tally->passed[cut_off][reached]++;
}

static double narrow(long double x) {
    return x <= DBL_MAX ? (double)x : HUGE_VAL;
}

Estimate tally_moment(const Tally *tally, size_t k) {
    const long double n = (long double)tally->runs;
    const long double mean = tally->sums[k - 1] / n;
    if (tally->runs == 1)
        return (Estimate){narrow(mean), 0, HUGE_VAL};
    const long double spread =
        tally->least == tally->most ? 0 : fabsl(tally->sums[2 * k - 1] / n - mean * mean);
    const long double margin = Z * sqrtl(spread / (n - 1));
    return (Estimate){narrow(mean), narrow(fmaxl(mean - margin, 0)),
                      tally->cut_off > 0 ? HUGE_VAL : narrow(mean + margin)};
}

/* The lower limit for a share; the upper one is 1 less that of the opposite event. */
static double wilson_lower(uint64_t hits, uint64_t runs) {
    const double k = (double)hits;
    const double n = (double)runs;
    return k * k / n / (k + Z * Z / 2 + Z * sqrt(k * (n - k) / n + Z * Z / 4));
}

const Estimate *tally_tails(Arena *arena, const Tally *tally) {
    Estimate *tails = NEW(arena, Estimate, tally->deadline_count);
    uint64_t reached = tally->runs;
    uint64_t ended = 0;
    for (size_t i = 0; i < tally->deadline_count; i++) {
        reached -= tally->passed[false][i] + tally->passed[true][i];
        ended += tally->passed[false][i];
        tails[i] =
            (Estimate){(double)reached / (double)tally->runs, wilson_lower(reached, tally->runs),
                       1 - wilson_lower(ended, tally->runs)};
    }
    return tails;
}
