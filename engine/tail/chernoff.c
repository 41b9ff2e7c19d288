/* The exponent of the bound is convex in (alpha, theta), so two nested golden searches find its
 * least value. They run on logarithms, since a long run wants tiny parameters. */
#include "engine/tail/chernoff.h"

#include "engine/tail/offsets.h"

#include <math.h>

enum {
    SCAN_POINTS = 14,
    ALPHA_ROUNDS = 12,
    ROUGH_ALPHA_ROUNDS = 8,
    SPREAD_POINTS = 14,
    COMB_POINTS = 8,
    THETA_ROUNDS = 38,
    MOST_OUTCOMES = 1500
};

/* In units of one over the largest cost. */
static const double LARGEST_ALPHA = 64;
static const double SCAN_FACTOR = 8;

/* How far the logarithm of theta may lie below that of alpha. */
static const double THETA_DEPTH = 9;

typedef struct {
    double alpha;
    double theta;
    double log_mean;
} Pair;

struct Chernoff {
    Arena *arena;
    Offsets *offsets;
    LIST(Pair) pairs;
    ChernoffAim aim;
    bool explored;
    bool rough;
    double alpha;
    double mean;
};

static double score(ChernoffAim aim, Pair pair) {
    return aim.deadline > 0 ? pair.log_mean - pair.theta * aim.deadline
                            : (pair.log_mean - aim.log_probability) / pair.theta;
}

typedef double Function(Chernoff *chernoff, double x);

/* The least value of a function that falls, rises, and may then be infinite. */
static double golden_search(Chernoff *chernoff, Function *f, double from, double to,
                            size_t rounds) {
    const double ratio = (sqrt(5) - 1) / 2;
    double left = f(chernoff, to - ratio * (to - from));
    double right = f(chernoff, from + ratio * (to - from));
    for (size_t i = 0; i < rounds; i++) {
        if (left <= right) {
            to = from + ratio * (to - from);
            right = left;
            left = f(chernoff, to - ratio * (to - from));
        } else {
            from = to - ratio * (to - from);
            left = right;
            right = f(chernoff, from + ratio * (to - from));
        }
    }
    return fmin(left, right);
}

static double try_theta(Chernoff *chernoff, double log_theta) {
    const double theta = exp(log_theta);
    const Pair pair = {chernoff->alpha, theta, offsets_solve(chernoff->offsets, theta)};
    if (!isfinite(pair.log_mean))
        return INFINITY;
    LIST_PUSH(chernoff->arena, &chernoff->pairs, pair);
    return score(chernoff->aim, pair);
}

/* Whether any theta works with this alpha. */
static bool set_alpha(Chernoff *chernoff, double log_alpha) {
    chernoff->alpha = exp(log_alpha);
    return offsets_set_alpha(chernoff->offsets, chernoff->alpha) &&
           isfinite(try_theta(chernoff, log_alpha - THETA_DEPTH));
}

static double scan_point(const Chernoff *chernoff, size_t i) {
    return log(LARGEST_ALPHA / offsets_cost_scale(chernoff->offsets)) -
           log(SCAN_FACTOR) * (double)i;
}

Chernoff *chernoff_new(Arena *arena, const Differences *differences) {
    size_t outcomes = 0;
    for (size_t m = 0; m < differences->moves.count; m++)
        outcomes += differences->moves.items[m].outcomes.count;
    Chernoff *chernoff = NEW(arena, Chernoff, 1);
    chernoff->arena = arena;
    chernoff->mean =
        rational_to_double(martingale_bound(arena, differences->martingale, 1), ROUND_UP);
    chernoff->offsets = outcomes <= MOST_OUTCOMES ? offsets_new(arena, differences) : NULL;
    for (size_t i = 0; chernoff->offsets && i < SCAN_POINTS; i++)
        if (set_alpha(chernoff, scan_point(chernoff, i)))
            return chernoff;
    return NULL;
}

/* Three rounds gain two bits, and an error in theta counts as often as theta T is large. */
static size_t theta_rounds(const Chernoff *chernoff) {
    const double weight = 30 + chernoff->alpha * chernoff->mean;
    return chernoff->rough ? (size_t)fmin(THETA_ROUNDS, 13 + 1.5 * log2(weight)) : THETA_ROUNDS;
}

static double try_alpha(Chernoff *chernoff, double log_alpha) {
    if (!set_alpha(chernoff, log_alpha))
        return INFINITY;
    return golden_search(chernoff, try_theta, log_alpha - THETA_DEPTH,
                         log(2 * LARGEST_ALPHA / offsets_cost_scale(chernoff->offsets)),
                         theta_rounds(chernoff));
}

/* Slow convergence of the offsets can put bumps into the exponent, which mislead a golden search.
 */
static void comb(Chernoff *chernoff, double centre, double stride) {
    double best = INFINITY;
    double middle = centre;
    for (int i = 1 - COMB_POINTS; i < COMB_POINTS; i++) {
        const double log_alpha = centre + stride * i / COMB_POINTS;
        const double value = try_alpha(chernoff, log_alpha);
        middle = value < best ? log_alpha : middle;
        best = fmin(best, value);
    }
    golden_search(chernoff, try_alpha, middle - stride / COMB_POINTS, middle + stride / COMB_POINTS,
                  ROUGH_ALPHA_ROUNDS);
}

void chernoff_explore(Chernoff *chernoff, ChernoffAim aim, bool rough) {
    chernoff->rough = rough;
    chernoff->aim = aim;
    chernoff->explored = true;
    const double stride = log(SCAN_FACTOR);
    double best = INFINITY;
    double centre = 0;
    for (size_t i = 0; i < SCAN_POINTS; i++) {
        const double log_alpha = scan_point(chernoff, i);
        const double value = try_alpha(chernoff, log_alpha);
        if (value > best)
            break;
        best = value;
        centre = log_alpha;
    }
    if (isinf(best))
        return;
    const double found = golden_search(chernoff, try_alpha, centre - stride, centre + stride,
                                       rough ? ROUGH_ALPHA_ROUNDS : ALPHA_ROUNDS);
    if (!rough && found > best)
        comb(chernoff, centre, stride);
}

static Pair best_pair(const Chernoff *chernoff, ChernoffAim aim) {
    const Pair *best = chernoff->pairs.items;
    for (size_t i = 1; i < chernoff->pairs.count; i++)
        if (score(aim, chernoff->pairs.items[i]) < score(aim, *best))
            best = &chernoff->pairs.items[i];
    return *best;
}

/* The best alpha falls to 0 as the deadline nears the mean: first slowly, then in proportion. */
void chernoff_spread(Chernoff *chernoff, double deadline) {
    const ChernoffAim farthest = {.deadline = deadline};
    if (!chernoff->explored)
        chernoff_explore(chernoff, farthest, true);
    const double alpha = best_pair(chernoff, farthest).alpha;
    for (size_t i = 1; i < SPREAD_POINTS; i++) {
        const double part = (double)i / SPREAD_POINTS;
        chernoff->aim.deadline = deadline + (chernoff->mean - deadline) * part;
        try_alpha(chernoff, log(alpha * (1 - part * sqrt(part))));
    }
}

Exponential chernoff_best(Arena *arena, const Chernoff *chernoff, ChernoffAim aim) {
    const Pair best = best_pair(chernoff, aim);
    offsets_set_alpha(chernoff->offsets, best.alpha);
    offsets_solve(chernoff->offsets, best.theta);
    return offsets_exponential(arena, chernoff->offsets);
}
