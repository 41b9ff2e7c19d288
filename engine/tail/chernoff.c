/* The exponent of the bound is convex in (alpha, theta), so two nested golden searches find its
 * least value. They run on logarithms, since a long run wants tiny parameters. */
#include "engine/tail/chernoff.h"

#include "engine/tail/offsets.h"

#include <math.h>

enum { SCAN_POINTS = 14, ALPHA_ROUNDS = 12, THETA_ROUNDS = 38, MOST_OUTCOMES = 1500 };

/* In units of one over the largest cost. */
static const double LARGEST_ALPHA = 64;
static const double SCAN_FACTOR = 8;

typedef struct {
    double alpha;
    double theta;
    double log_mean;
} Pair;

struct Chernoff {
    Arena *arena;
    Offsets *offsets;
    LIST(Pair) pairs;
    Aim aim;
    double alpha;
};

Chernoff *chernoff_new(Arena *arena, const Differences *differences) {
    size_t outcomes = 0;
    for (size_t m = 0; m < differences->moves.count; m++)
        outcomes += differences->moves.items[m].outcomes.count;
    Offsets *offsets = outcomes <= MOST_OUTCOMES ? offsets_new(arena, differences) : NULL;
    const Chernoff chernoff = {.arena = arena, .offsets = offsets};
    return offsets ? arena_copy(arena, &chernoff, 1, sizeof chernoff) : NULL;
}

static double score(Aim aim, Pair pair) {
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

static double try_alpha(Chernoff *chernoff, double log_alpha) {
    chernoff->alpha = exp(log_alpha);
    const double lowest = log_alpha - 9;
    if (!offsets_set_alpha(chernoff->offsets, chernoff->alpha) ||
        isinf(try_theta(chernoff, lowest)))
        return INFINITY;
    return golden_search(chernoff, try_theta, lowest,
                         log(2 * LARGEST_ALPHA / offsets_cost_scale(chernoff->offsets)),
                         THETA_ROUNDS);
}

void chernoff_explore(Chernoff *chernoff, Aim aim) {
    chernoff->aim = aim;
    const double stride = log(SCAN_FACTOR);
    const double highest = log(LARGEST_ALPHA / offsets_cost_scale(chernoff->offsets));
    double best = INFINITY;
    double centre = 0;
    for (size_t i = 0; i < SCAN_POINTS; i++) {
        const double log_alpha = highest - stride * (double)i;
        const double value = try_alpha(chernoff, log_alpha);
        if (value > best)
            break;
        best = value;
        centre = log_alpha;
    }
    if (isfinite(best))
        golden_search(chernoff, try_alpha, centre - stride, centre + stride, ALPHA_ROUNDS);
}

bool chernoff_best(Arena *arena, Tilt *tilt, const Chernoff *chernoff, Aim aim) {
    const Pair *best = NULL;
    for (size_t i = 0; i < chernoff->pairs.count; i++)
        if (!best || score(aim, chernoff->pairs.items[i]) < score(aim, *best))
            best = &chernoff->pairs.items[i];
    if (!best)
        return false;
    offsets_set_alpha(chernoff->offsets, best->alpha);
    offsets_solve(chernoff->offsets, best->theta);
    *tilt = offsets_tilt(arena, chernoff->offsets);
    return true;
}
