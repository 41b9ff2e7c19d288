/* Tails from the generating function of a closed table of calls: at one real point for Chernoff's
 * bound, and on the circle through that point for the tail itself. */
#include "engine/analysis/calls_finding.h"
#include "engine/calls/horizon.h"
#include "engine/proof/calls/circle.h"

#include <math.h>

enum { PATIENCE = 400, THETA_DIGITS = 6, CURVE_EXPONENTS = 4, MOST_DOUBLINGS = 2 };

/* Unrolling is exact at every cost, and is preferred up to this share of the budget. */
static const double SLIGHT_EFFORT = 1.0 / 32;

/* A circle's two ends differ by its rounding errors, and by the costs that wrap round. */
static const double TOLERANCE = 2e-4;

/* The logarithm of the highest probability that a circle is aimed at. It serves the bulk too. */
static const double BULK = -2;

Exponent calls_exponent(const CallsFinding *finding, const fmpq *deadline, double log_probability) {
    const CheckedCalls *states = checked_calls(finding->kept->states);
    ExponentGoal goal = {.log_probability = log_probability};
    if (deadline)
        goal.deadline =
            fmin(rational_to_double(rational_div(finding->arena, deadline, states->unit), ROUND_UP),
                 VAST);
    return exponent_search(states->systems[BOUND_UPPER], goal, 1000 * PATIENCE);
}

/* The exponent is rounded down, away from any pole. */
static CallsWitness witness_for(Arena *arena, const CallsFinding *finding, double per_unit) {
    const fmpq *theta = rational_div(arena, rational_from_double(arena, per_unit),
                                     checked_calls(finding->kept->states)->unit);
    return (CallsWitness){.patience = 2 * PATIENCE,
                          .theta = rational_shorten(arena, theta, THETA_DIGITS, ROUND_DOWN)};
}

static bool offer_exponent(const CallsFinding *finding, Exponent exponent) {
    Arena *arena = finding->arena;
    const Argument *argument =
        exponent.theta > 0
            ? calls_offer(arena, finding, witness_for(arena, finding, exponent.theta),
                          finding->kept->states)
            : NULL;
    if (argument)
        evidence_add(finding->evidence, argument);
    return argument != NULL;
}

bool calls_find_chernoff(const CallsFinding *finding) {
    const Query *query = finding->query;
    workspace_progress(finding->workspace, "Chernoff's bound from the table of calls");
    if (query->kind == QUERY_DEADLINE)
        return offer_exponent(finding,
                              calls_exponent(finding, NULL, rational_log(query->probability)));
    const Exponent last = calls_exponent(finding, query->deadline, 0);
    for (size_t i = 1; query->kind == QUERY_CURVE && i < CURVE_EXPONENTS; i++) {
        const fmpq *deadline =
            query->points + query->point_count - 1 - i * query->point_count / (CURVE_EXPONENTS + 1);
        if (fmpq_sgn(deadline) > 0)
            offer_exponent(finding, calls_exponent(finding, deadline, 0));
    }
    return offer_exponent(finding, last) && last.value < BULK;
}

/* A circle for the costs near which Chernoff's bound has that logarithm. */
typedef struct {
    Exponent exponent;
    double log_probability;
} Aim;

typedef LIST(Aim) Aims;

static void add_aim(const CallsFinding *finding, Aims *aims, double log_probability) {
    const Aim aim = {calls_exponent(finding, NULL, log_probability), log_probability};
    LIST_PUSH(finding->arena, aims, aim);
}

/* For a query with a deadline, in units. */
static double horizon_of(const CallsFinding *finding) {
    const fmpq *unit = checked_calls(finding->kept->states)->unit;
    return rational_to_double(rational_div(finding->arena, finding->query->deadline, unit),
                              ROUND_UP) +
           1;
}

/* A cycle through many unknowns takes many sweeps, both at each point and in the search. */
static bool has_long_cycle(const Recurrences *system) {
    enum { SHORT_CYCLE = 16 };
    for (size_t b = 0; b < system->blocks.count; b++)
        if (system->blocks.starts[b + 1] - system->blocks.starts[b] > SHORT_CYCLE)
            return true;
    return false;
}

/* Returns the horizon in units. Along a curve, each circle serves some decades of probability. */
static double choose_aims(const CallsFinding *finding, Aims *aims) {
    const Query *query = finding->query;
    if (query->kind == QUERY_DEADLINE) {
        add_aim(finding, aims, fmin(BULK, rational_log(query->probability)));
        return aims->items[0].exponent.value + 2;
    }
    const Exponent last = calls_exponent(finding, query->deadline, 0);
    if (last.value < BULK)
        LIST_PUSH(finding->arena, aims, (Aim){last, last.value});
    else
        add_aim(finding, aims, BULK);
    double level = aims->items[0].log_probability;
    while (query->kind == QUERY_CURVE && level > log(CALLS_RESOLVED) && level < 2 * BULK) {
        level = fmin(BULK, level / 5);
        add_aim(finding, aims, level);
    }
    return horizon_of(finding);
}

/* In a far tail the circle is smaller than Chernoff's, which is then left as an outer one to bound
 * the costs that wrap round from above. Past it the generating function may grow very fast. */
static double theta_for(Aim aim) {
    return aim.exponent.theta * (aim.log_probability < 2 * BULK ? 2.0 / 3 : 1);
}

/* The costs that wrap round from below add exp(-theta points), which must be far less than the
 * probability. A circle for the bulk must also span the costs on both sides of the mean. */
static double points_for(const Query *query, Aim aim) {
    double margin = query->kind == QUERY_TAIL && !query->rough ? 14 : 9;
    if (aim.log_probability >= 2 * BULK && query->kind != QUERY_DEADLINE)
        margin = 20;
    return exp2(fmax(6, ceil(log2((margin - aim.log_probability) / theta_for(aim)))));
}

static void offer_circle(const CallsFinding *finding, Aim aim, double horizon, double points) {
    Arena *arena = workspace_kept(finding->workspace);
    workspace_progress(finding->workspace, "the generating function of the calls");
    CallsWitness witness = witness_for(arena, finding, theta_for(aim));
    witness.horizon = (size_t)horizon;
    witness.points = (size_t)points;
    const Argument *argument = calls_offer(arena, finding, witness, finding->kept->states);
    if (argument) {
        LIST_PUSH(arena, &finding->kept->circles, argument);
        evidence_add(finding->evidence, argument);
    }
}

static bool reuse_circles(const CallsFinding *finding) {
    const Arguments circles = finding->kept->circles;
    const double served = finding->query->kind == QUERY_CURVE ? finding->kept->curve_horizon : 0;
    const bool aimed =
        served > 0 && horizon_of(finding) <= served && horizon_of(finding) > served / 2;
    if (circles.count == 0 || !(aimed || calls_are_tight(finding->query, circles, TOLERANCE)))
        return false;
    for (size_t i = 0; i < circles.count; i++)
        evidence_add(finding->evidence, circles.items[i]);
    return true;
}

bool calls_find_on_circle(const CallsFinding *finding) {
    const CheckedCalls *states = checked_calls(finding->kept->states);
    const Recurrences *system = states->systems[BOUND_UPPER];
    if (system != states->systems[BOUND_LOWER] || !circle_applies(system))
        return false;
    if (reuse_circles(finding))
        return true;
    const double whole = (double)system->unknowns[system->root].most + 1;
    const double furthest =
        finding->query->kind == QUERY_DEADLINE ? whole : fmin(whole, horizon_of(finding));
    if (horizon_effort(system, furthest, MOST_CALL_HORIZON) <= SLIGHT_EFFORT * finding->unroll ||
        has_long_cycle(system))
        return false;
    Aims aims = {0};
    const double horizon = choose_aims(finding, &aims);
    if (horizon > MOST_CALL_HORIZON || aims.items[0].log_probability < log(CALLS_RESOLVED))
        return false;
    const double unrolling = horizon_effort(system, horizon, MOST_CALL_HORIZON) / finding->unroll;
    double left = unrolling <= SLIGHT_EFFORT ? 0 : fmin(unrolling, (double)aims.count);
    const size_t before = finding->kept->circles.count;
    for (int doublings = 0; doublings <= MOST_DOUBLINGS; doublings++) {
        for (size_t i = 0; i < aims.count; i++) {
            const double points = ldexp(points_for(finding->query, aims.items[i]), doublings);
            const double radius = exp(theta_for(aims.items[i]));
            if (points > MOST_CIRCLE_POINTS || isinf(radius))
                continue;
            left -= horizon_circle_effort(system, horizon, points, radius) / finding->unroll;
            if (left >= 0)
                offer_circle(finding, aims.items[i], horizon, points);
        }
        /* A curve shows its own width, so more points are not worth their time. */
        if (finding->query->kind == QUERY_CURVE &&
            finding->kept->circles.count == before + aims.count)
            finding->kept->curve_horizon = horizon;
        if (reuse_circles(finding))
            return true;
        if (left < 0)
            break;
        evidence_publish(finding->evidence);
    }
    return finding->kept->circles.count > before && unrolling > 1;
}
