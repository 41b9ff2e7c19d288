/* Howard's policy iteration finds the solution x. Solving once more, with slack * x added to b or
 * taken from it, leaves each equation a relative slack that covers the rounding. The result is off
 * by about the slack times the mean number of transitions within the component. */
#include "engine/proof/table/cycle.h"

#include "engine/proof/table/linear.h"

#include <math.h>
#include <string.h>

/* What a choice does, besides taking one of its links. At first it mixes all that it can do. */
#define POLICY_EXIT UINT32_MAX
#define POLICY_MIXED (UINT32_MAX - 1)

enum { SLACK_TRIES = 6, SLACK_GROWTH = 32, SWEEPS = 4 };

/* A gain below this may be no more than rounding. */
static const double DOUBTFUL_GAIN = 1e-10;

static const double GREATEST_SCALING = 1e-6;

struct Cycle {
    Matrix all; /* a choice has all its links here, and a leak if it can leave */
    bool *chooses;
    bool has_choices;
    uint32_t *policy;
    double margin;
    int64_t *fuel;
    Arena policy_arena;
    Matrix chosen;
    LinearFactors *factors; /* of the policy; NULL once that has changed */
    double *near;
    double *outer;
    double *spread;  /* how far the last outer values lay from the near ones, for each unit of both
                        slack and value */
    double *shifted; /* b with the slack */
    double *right;   /* b under the policy */
};

static void release(void *item) {
    arena_clear(&((Cycle *)item)->policy_arena);
}

Cycle *cycle_new(Arena *arena, const Chain *chain, const Partition *components, size_t component,
                 double margin, int64_t *fuel) {
    const size_t count = components_size(components, component);
    const uint32_t *nodes = components->nodes + components->starts[component];
    size_t room = 0;
    for (size_t i = 0; i < count; i++)
        room += chain->rows[nodes[i]].count;
    uint32_t *first = NEW(arena, uint32_t, count + 1);
    Link *links = NEW(arena, Link, room);
    double *leak = NEW(arena, double, count);
    Cycle cycle = {.all = {count, first, links, leak},
                   .chooses = NEW(arena, bool, count),
                   .policy = NEW(arena, uint32_t, count),
                   .margin = margin,
                   .near = NEW(arena, double, count),
                   .outer = NEW(arena, double, count),
                   .spread = NEW(arena, double, count),
                   .shifted = NEW(arena, double, count),
                   .right = NEW(arena, double, count)};
    for (size_t i = 0; i < count; i++) {
        first[i + 1] = first[i];
        FOR_EACH_TRANSITION (transition, chain, nodes[i]) {
            if (components_keep(components, component, transition))
                links[first[i + 1]++] =
                    (Link){components->rank[transition->target], transition->chance};
            else
                leak[i] += transition->chance;
        }
        if (chain->rows[nodes[i]].kind == ROW_CHOICE) {
            cycle.chooses[i] = cycle.has_choices = true;
            cycle.policy[i] = POLICY_MIXED;
        }
    }
    Cycle *result = arena_alloc_with(arena, 1, sizeof cycle, release);
    *result = cycle;
    result->fuel = fuel;
    return result;
}

static Matrix matrix_of_policy(Arena *arena, const Cycle *cycle) {
    const Matrix *all = &cycle->all;
    uint32_t *first = NEW(arena, uint32_t, all->count + 1);
    Link *links = NEW(arena, Link, all->first[all->count]);
    double *leak = arena_copy(arena, all->leak, all->count, sizeof(double));
    for (size_t i = 0; i < all->count; i++) {
        const bool decided = cycle->chooses[i] && cycle->policy[i] != POLICY_MIXED;
        const double options = (all->leak[i] > 0) + all->first[i + 1] - all->first[i];
        const double share = cycle->chooses[i] && !decided ? 1 / options : 1;
        first[i + 1] = first[i];
        for (uint32_t at = all->first[i]; at < all->first[i + 1]; at++)
            if (!decided || at == cycle->policy[i])
                links[first[i + 1]++] = (Link){all->links[at].to, share * all->links[at].chance};
        if (cycle->chooses[i])
            leak[i] = decided ? cycle->policy[i] == POLICY_EXIT : share * (all->leak[i] > 0);
    }
    return (Matrix){all->count, first, links, leak};
}

/* Solves the equations of the policy. Returns their relative residual, which is not finite if
 * there is no solution. */
static double evaluate(Cycle *cycle, double *x, const double *b, double tolerance) {
    if (!cycle->factors) {
        arena_clear(&cycle->policy_arena);
        cycle->chosen =
            cycle->has_choices ? matrix_of_policy(&cycle->policy_arena, cycle) : cycle->all;
        cycle->factors = factors_new(&cycle->policy_arena, &cycle->chosen, cycle->fuel);
        if (!cycle->factors)
            return INFINITY;
    }
    if (!cycle->has_choices)
        return factors_solve(cycle->factors, x, b, tolerance, cycle->fuel);
    for (size_t i = 0; i < cycle->all.count; i++)
        cycle->right[i] = cycle->chooses[i] ? cycle->chosen.leak[i] * b[i] : b[i];
    return factors_solve(cycle->factors, x, cycle->right, tolerance, cycle->fuel);
}

static double expectation(const Cycle *cycle, const double *x, const double *b, size_t i) {
    double sum = b[i];
    for (uint32_t at = cycle->all.first[i]; at < cycle->all.first[i + 1]; at++)
        sum += cycle->all.links[at].chance * x[cycle->all.links[at].to];
    return sum;
}

static double value_of_option(const Cycle *cycle, const double *x, const double *b, size_t i,
                              uint32_t option) {
    return option == POLICY_EXIT ? b[i] : x[cycle->all.links[option].to];
}

static uint32_t best_option(const Cycle *cycle, const double *x, const double *b, size_t i,
                            Scheduler scheduler) {
    uint32_t best = cycle->all.leak[i] > 0 ? POLICY_EXIT : cycle->all.first[i];
    for (uint32_t at = cycle->all.first[i]; at < cycle->all.first[i + 1]; at++) {
        const double old = value_of_option(cycle, x, b, i, best);
        if (scheduler_pick(scheduler, x[cycle->all.links[at].to], old) != old)
            best = at;
    }
    return best;
}

/* Changes each choice that gains more than the tolerance, and returns the largest such gain, or 0.
 * Sweeps back and forth carry each gain on at once, which saves most rounds on a long line. */
static double improve(Cycle *cycle, double *x, const double *b, Scheduler scheduler,
                      double tolerance) {
    const size_t count = cycle->all.count;
    double most = 0;
    for (size_t sweep = 0; sweep < SWEEPS && (sweep == 0 || most > 0); sweep++) {
        for (size_t step = 0; step < count; step++) {
            const size_t i = sweep % 2 == 0 ? step : count - 1 - step;
            if (!cycle->chooses[i]) {
                x[i] = most > 0 ? expectation(cycle, x, b, i) : x[i];
                continue;
            }
            const uint32_t best = best_option(cycle, x, b, i, scheduler);
            const double value = value_of_option(cycle, x, b, i, best);
            const double gain =
                cycle->policy[i] == POLICY_MIXED
                    ? 1
                    : fabs(value - value_of_option(cycle, x, b, i, cycle->policy[i])) /
                          (fabs(value) + FAINT);
            if (gain > tolerance) {
                cycle->policy[i] = best;
                most = fmax(most, gain);
            }
            x[i] = value_of_option(cycle, x, b, i, cycle->policy[i]);
        }
        *cycle->fuel -= 2 * (int64_t)cycle->all.first[count];
    }
    return most;
}

/* Returns the relative residual, as `evaluate` does. */
static double optimise(Cycle *cycle, double *x, const double *b, Scheduler scheduler,
                       double tolerance) {
    for (double least_gain = tolerance;;) {
        const double residual = evaluate(cycle, x, b, tolerance);
        if (!cycle->has_choices || !isfinite(residual))
            return residual;
        const double gain = improve(cycle, x, b, scheduler, fmax(least_gain, 4 * residual));
        if (gain == 0)
            return residual;
        cycle->factors = NULL;
        if (*cycle->fuel < 0)
            return INFINITY;
        least_gain *= gain < DOUBTFUL_GAIN ? 2 : 1;
    }
}

/* Makes every value at least 0, and that of each choice exactly its pick. */
static void settle(const Cycle *cycle, double *x, const double *b, Scheduler scheduler) {
    for (size_t i = 0; i < cycle->all.count; i++)
        x[i] = x[i] > 0 ? x[i] : 0;
    for (bool changed = cycle->has_choices; changed;) {
        changed = false;
        for (size_t i = 0; i < cycle->all.count; i++) {
            if (!cycle->chooses[i])
                continue;
            const double pick =
                value_of_option(cycle, x, b, i, best_option(cycle, x, b, i, scheduler));
            changed |= islessgreater(pick, x[i]);
            x[i] = pick;
        }
    }
}

static bool has_slack(const Cycle *cycle, const double *x, const double *b, Direction direction) {
    const double room = 1.5 * cycle->margin;
    for (size_t i = 0; i < cycle->all.count; i++) {
        const double next = cycle->chooses[i] ? x[i] : expectation(cycle, x, b, i);
        const bool holds = direction == BOUND_UPPER ? x[i] >= fmax(next, FAINT) * (1 + room)
                                                    : x[i] == 0 || x[i] < next * (1 - room);
        if (!isfinite(next) || !(holds || cycle->chooses[i]))
            return false;
    }
    *cycle->fuel -= cycle->all.first[cycle->all.count];
    return true;
}

/* Where every b is positive, scaling the solution by 1 + e gives each equation the slack e b. That
 * saves a second solution, which is worth it where solutions take an iteration. */
static bool enclose_by_scaling(Cycle *cycle, const double *b, Scheduler scheduler,
                               Direction direction, double slack) {
    double excess = 0;
    for (size_t i = 0; i < cycle->all.count; i++)
        if (!cycle->chooses[i])
            excess = fmax(excess, slack * (fabs(cycle->near[i]) + DIM) / (b[i] + FAINT));
    if (!(excess <= GREATEST_SCALING))
        return false;
    for (size_t i = 0; i < cycle->all.count; i++)
        cycle->outer[i] = cycle->near[i] * (direction == BOUND_UPPER ? 1 + excess : 1 - excess);
    settle(cycle, cycle->outer, b, scheduler);
    return has_slack(cycle, cycle->outer, b, direction);
}

const double *cycle_enclose(Cycle *cycle, const double *b, Scheduler scheduler,
                            Direction direction) {
    const size_t count = cycle->all.count;
    size_t zeros = 0;
    while (zeros < count && b[zeros] == 0)
        zeros++;
    if (zeros == count)
        return memset(cycle->outer, 0, count * sizeof(double));
    const double residual = optimise(cycle, cycle->near, b, scheduler, cycle->margin);
    const double sign = direction == BOUND_UPPER ? 1 : -1;
    double slack = 3 * cycle->margin + 6 * residual;
    if (residual > 0 && enclose_by_scaling(cycle, b, scheduler, direction, slack))
        return cycle->outer;
    for (size_t attempt = 0; attempt < SLACK_TRIES && slack < 1; attempt++) {
        for (size_t i = 0; i < count; i++) {
            const double shift = cycle->chooses[i] ? 0 : slack * fabs(cycle->near[i]) + DIM;
            cycle->shifted[i] = b[i] + sign * shift;
            cycle->outer[i] = cycle->near[i] * (1 + sign * slack * cycle->spread[i]);
        }
        if (!isfinite(optimise(cycle, cycle->outer, cycle->shifted, scheduler, slack / 4)))
            return NULL;
        settle(cycle, cycle->outer, b, scheduler);
        if (has_slack(cycle, cycle->outer, b, direction)) {
            for (size_t i = 0; i < count; i++)
                cycle->spread[i] =
                    fmin(fabs(cycle->outer[i] - cycle->near[i]) / (fabs(cycle->near[i]) + DIM),
                         0.5) /
                    slack;
            return cycle->outer;
        }
        slack *= SLACK_GROWTH;
    }
    return NULL;
}
