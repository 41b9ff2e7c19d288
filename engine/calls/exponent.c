/* log E[exp(theta T)] is convex, and infinite from some theta on or nowhere. So either goal first
 * falls and then rises, and a bracket that is narrowed by golden sections finds its least value. */
#include "engine/calls/exponent.h"

#include "engine/proof/calls/moments.h"

#include <math.h>

enum { MOST_STRIDES = 24, SECTIONS = 12 };

static const double STRIDE = 4;
static const double GOLDEN = 0.381966;

typedef struct {
    const Recurrences *system;
    ExponentGoal goal;
    uint64_t patience;
} Trial;

static Exponent try_theta(const Trial *trial, double theta) {
    const double base = exp(theta);
    const double log_growth =
        isinf(base) ? base : log(call_growth_solve(trial->system, base, trial->patience));
    const ExponentGoal goal = trial->goal;
    return (Exponent){theta, goal.deadline > 0 ? log_growth - theta * goal.deadline
                                               : (log_growth - goal.log_probability) / theta};
}

static double first_theta(const Recurrences *system) {
    int64_t size = FLINT_MAX(1, system->unknowns[system->root].least);
    for (size_t t = 0; t < system->term_count; t++)
        size = FLINT_MAX(size, system->terms[t].cost);
    return 1 / (double)size;
}

/* Strides on by that factor while the goal gains, or has no value yet. */
static void stride_on(const Trial *trial, Exponent *best, double factor) {
    Exponent next = try_theta(trial, best->theta * factor);
    for (size_t i = 0; i < MOST_STRIDES && (next.value < best->value || isinf(best->value)); i++) {
        *best = next;
        next = try_theta(trial, best->theta * factor);
    }
}

Exponent exponent_search(const Recurrences *system, ExponentGoal goal, uint64_t patience) {
    const Trial trial = {system, goal, patience};
    const double first = first_theta(system);
    Exponent best = try_theta(&trial, first);
    if (isfinite(best.value))
        stride_on(&trial, &best, STRIDE);
    if (best.theta == first)
        stride_on(&trial, &best, 1 / STRIDE);
    if (isinf(best.value))
        return (Exponent){0, INFINITY};
    double low = best.theta / STRIDE;
    double high = best.theta * STRIDE;
    for (size_t i = 0; i < SECTIONS; i++) {
        const bool above = high / best.theta > best.theta / low;
        const Exponent next =
            try_theta(&trial, best.theta * pow((above ? high : low) / best.theta, GOLDEN));
        if (next.value < best.value) {
            *(above ? &low : &high) = best.theta;
            best = next;
        } else {
            *(above ? &high : &low) = next.theta;
        }
    }
    return best;
}
