/* The offsets are a least fixed point, approached from below in sweeps. Each correction overshoots
 * by a margin, which grows with the sweeps so that a geometric approach comes to an end. */
#include "engine/tail/offsets.h"

#include "engine/graph/distribution.h"

#include <math.h>

enum { MOST_SWEEPS = 120, PATIENCE = 6 };

static const double LOWEST_OFFSET = -40;
static const double ROUNDING = 4e-15; /* what doubles may lose, for each unit of an exponent */

/* An outcome. ends[0] is the low end of its difference, and the high one where there is none. */
typedef struct {
    const Outcome *outcome;
    double cost;
    double probability;
    double drift;
    double ends[2];
    double log_mgf;
    double values[2]; /* of the exponential at the ends, in the present sweep */
} Branch;

typedef struct {
    size_t origin;
    size_t returned;
    LIST(Branch) branches;
    bool known;  /* so are all its probabilities */
    bool ranged; /* every difference has both ends, and not all are single points */
    bool idle;   /* nothing is paid or drawn, and h stays: it holds without a margin */
    double lambda;
} Step;

struct Offsets {
    const Differences *differences;
    LIST(Step) steps;
    size_t count; /* of locations */
    double *of;
    double start; /* h there */
    double cost_scale;
    bool priced; /* some cost is a draw, so the generating functions depend on theta too */
    double alpha;
    double theta;
};

static double approximate(const fmpq *value) {
    return rational_to_double(value, ROUND_UP);
}

static Step step_from(Arena *arena, const Move *move) {
    Step step = {.origin = move->origin, .returned = move->returned, .known = true, .idle = true};
    bool bounded = true;
    for (size_t o = 0; o < move->outcomes.count; o++) {
        const Outcome *outcome = &move->outcomes.items[o];
        const Range *range = &outcome->range;
        const Branch branch = {
            .outcome = outcome,
            .cost = approximate(outcome->cost),
            .probability = outcome->probability ? approximate(outcome->probability) : 1,
            .drift = approximate(outcome->drift),
            .ends = {approximate(range->low ? range->low : range->high), approximate(range->high)}};
        LIST_PUSH(arena, &step.branches, branch);
        step.known &= outcome->probability != NULL;
        step.ranged |= branch.ends[0] < branch.ends[1];
        step.idle &=
            fmpq_is_zero(outcome->cost) && outcome->noise.count == 0 && fmpq_is_zero(range->high);
        step.idle &= outcome->entries.count == 0;
        bounded &= range->low != NULL;
    }
    step.ranged = bounded && (step.ranged || !step.known);
    return step;
}

/* The typical size of the part of an outcome's cost that is drawn. */
static double drawn_cost(Arena *arena, const Outcome *outcome) {
    double size = 0;
    for (size_t i = 0; i < outcome->noise.count; i++) {
        const Noise *noise = &outcome->noise.items[i];
        if (!fmpq_is_zero(noise->price))
            size += fabs(approximate(noise->price)) *
                    sqrt(approximate(distribution_moments(arena, noise->law, 2) + 2));
    }
    return size;
}

Offsets *offsets_new(Arena *arena, const Differences *differences) {
    Offsets *offsets = NEW(arena, Offsets, 1);
    offsets->differences = differences;
    offsets->count = differences->martingale->obligations->placement.graph->locations.count;
    offsets->of = NEW(arena, double, offsets->count);
    offsets->start = approximate(martingale_bound(arena, differences->martingale, 1));
    for (size_t m = 0; m < differences->moves.count; m++) {
        Step step = step_from(arena, &differences->moves.items[m]);
        step.idle &= step.returned + 1 == offsets->count;
        LIST_PUSH(arena, &offsets->steps, step);
        for (size_t b = 0; b < step.branches.count; b++) {
            const Branch *branch = &step.branches.items[b];
            const double drawn = drawn_cost(arena, branch->outcome);
            offsets->priced |= drawn > 0;
            offsets->cost_scale = fmax(offsets->cost_scale, fabs(branch->cost) + drawn);
        }
    }
    return offsets->cost_scale > 1e-100 && offsets->cost_scale < 1e100 ? offsets : NULL;
}

double offsets_cost_scale(const Offsets *offsets) {
    return offsets->cost_scale;
}

static bool set_log_mgf(Arena *arena, Branch *branch, const fmpq *alpha, const fmpq *theta) {
    branch->log_mgf = 0;
    for (size_t i = 0; i < branch->outcome->noise.count; i++) {
        const fmpq *value = noise_log_mgf(arena, &branch->outcome->noise.items[i], alpha, theta);
        if (!value)
            return false;
        branch->log_mgf += approximate(value);
    }
    return true;
}

/* False if one of them is infinite. */
static bool set_log_mgfs(Offsets *offsets, double theta) {
    Arena scratch = {0};
    const fmpq *exact_alpha = rational_from_double(&scratch, offsets->alpha);
    const fmpq *exact_theta = rational_from_double(&scratch, theta);
    bool finite = true;
    for (size_t s = 0; s < offsets->steps.count; s++) {
        const Step *step = &offsets->steps.items[s];
        for (size_t b = 0; finite && b < step->branches.count; b++)
            finite = set_log_mgf(&scratch, &step->branches.items[b], exact_alpha, exact_theta);
    }
    arena_clear(&scratch);
    return finite;
}

bool offsets_set_alpha(Offsets *offsets, double alpha) {
    offsets->alpha = alpha;
    return set_log_mgfs(offsets, 0);
}

/* The sum of exponential.h at a multiplier, where it is convex and piecewise linear. */
typedef struct {
    double at;
    double value;
    double slope;
} Tangent;

static Tangent tangent_at(const Step *step, double multiplier) {
    Tangent sum = {multiplier, step->known ? 0 : -INFINITY, 0};
    for (size_t b = 0; b < step->branches.count; b++) {
        const Branch *branch = &step->branches.items[b];
        const double low = branch->values[0] - multiplier * (branch->ends[0] + branch->drift);
        const double high = branch->values[1] - multiplier * (branch->ends[1] + branch->drift);
        const double value = fmax(low, high);
        const double slope = -(branch->ends[high > low] + branch->drift);
        if (step->known) {
            sum.value += branch->probability * value;
            sum.slope += branch->probability * slope;
        } else if (value > sum.value) {
            sum = (Tangent){multiplier, value, slope};
        }
    }
    return sum;
}

static Tangent lowest_tangent(const Step *step, double farthest) {
    Tangent left = tangent_at(step, 0);
    if (!step->ranged || left.slope >= 0)
        return left;
    Tangent right = tangent_at(step, farthest);
    for (size_t i = 0; i <= step->branches.count && right.slope >= 0; i++) {
        const double at =
            (right.value - left.value + left.slope * left.at - right.slope * right.at) /
            (left.slope - right.slope);
        if (!(at > left.at && at < right.at))
            break;
        const Tangent middle = tangent_at(step, at);
        *(middle.slope < 0 ? &left : &right) = middle;
    }
    return left.value <= right.value ? left : right;
}

/* The offsets that a branch leads to, less the one that a return has brought. */
static double offset_after(const Offsets *offsets, const Step *step, const Branch *branch) {
    double sum = offsets->of[branch->outcome->end] - offsets->of[step->returned];
    for (size_t i = 0; i < branch->outcome->entries.count; i++)
        sum += offsets->of[branch->outcome->entries.items[i]];
    return sum;
}

/* The least offset at the step's origin. Sets *error to what rounding may have cost. */
static double required(double *error, const Offsets *offsets, Step *step) {
    double reference = -INFINITY;
    for (size_t b = 0; b < step->branches.count; b++)
        reference = fmax(reference, offset_after(offsets, step, &step->branches.items[b]));
    *error = 0;
    if (step->idle)
        return reference;
    double largest = 0;
    for (size_t b = 0; b < step->branches.count; b++) {
        Branch *branch = &step->branches.items[b];
        const double base = offsets->theta * branch->cost + branch->log_mgf +
                            (offset_after(offsets, step, branch) - reference);
        branch->values[1] = exp(base + offsets->alpha * branch->ends[1]);
        branch->values[0] =
            step->ranged ? exp(base + offsets->alpha * branch->ends[0]) : branch->values[1];
        largest = fmax(largest, branch->values[1]);
        *error = fmax(*error, fabs(base) + fabs(branch->log_mgf) +
                                  offsets->alpha * (fabs(branch->ends[0]) + fabs(branch->ends[1])));
    }
    if (isinf(largest))
        return INFINITY;
    const Tangent lowest = lowest_tangent(step, 4 * (offsets->alpha + offsets->theta) * largest);
    const double value = fmax(lowest.value, 1e-300);
    *error = ROUNDING * (1 + *error + fabs(reference)) * (lowest.at > 0 ? 1 + largest / value : 1);
    step->lambda = lowest.at * exp(reference - offsets->of[step->origin]);
    return reference + log(value);
}

/* Returns the largest correction. An offset at a return lowers others, so `only_returns` settles
 * those first; nothing but its floor bears on one. */
static double sweep(const Offsets *offsets, double margin, bool only_returns) {
    const Graph *graph = offsets->differences->martingale->obligations->placement.graph;
    double rise = 0;
    for (size_t s = offsets->steps.count; s-- > 0;) {
        Step *step = &offsets->steps.items[s];
        if (only_returns && graph->locations.items[step->origin].kind != LOCATION_RETURN)
            continue;
        double error;
        const double least = required(&error, offsets, step);
        double *offset = &offsets->of[step->origin];
        if (least + error <= *offset)
            continue;
        if (!(least < 700))
            return INFINITY;
        const double next = step->idle ? least : least + 2 * error + margin;
        rise = fmax(rise, next - *offset);
        *offset = next;
    }
    return rise;
}

double offsets_solve(Offsets *offsets, double theta) {
    offsets->theta = theta;
    if (offsets->priced && !set_log_mgfs(offsets, theta))
        return INFINITY;
    for (size_t l = 0; l + 1 < offsets->count; l++)
        offsets->of[l] = LOWEST_OFFSET;
    double margin = 1e-9 * theta * offsets->cost_scale;
    double rises[MOST_SWEEPS];
    if (offsets->differences->martingale->obligations->placement.graph->routines.count > 0)
        sweep(offsets, margin, true);
    for (size_t i = 0; i < MOST_SWEEPS; i++) {
        rises[i] = sweep(offsets, margin, false);
        if (rises[i] == 0)
            return offsets->of[0] + offsets->alpha * offsets->start;
        if (isinf(rises[i]) || (i >= PATIENCE && rises[i] > 0.995 * rises[i - 2]))
            break;
        margin *= 1.16;
    }
    return INFINITY;
}

Exponential offsets_exponential(Arena *arena, const Offsets *offsets) {
    const bool *templated = offsets->differences->martingale->obligations->placement.templated;
    fmpq *exact = rationals_new(arena, offsets->count);
    fmpq *lambdas = rationals_new(arena, offsets->steps.count);
    for (size_t l = 0; l < offsets->count; l++)
        if (templated[l])
            fmpq_set(exact + l, rational_from_double(arena, offsets->of[l]));
    for (size_t s = 0; s < offsets->steps.count; s++)
        if (isfinite(offsets->steps.items[s].lambda))
            fmpq_set(lambdas + s, rational_from_double(arena, offsets->steps.items[s].lambda));
    return (Exponential){rational_from_double(arena, offsets->alpha),
                         rational_from_double(arena, offsets->theta), exact, lambdas};
}
