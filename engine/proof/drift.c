#include "engine/proof/drift.h"

#include "engine/graph/distribution.h"
#include "engine/proof/drift_bounds.h"

/* One goal in the making. */
typedef struct {
    Arena *arena;
    const Rounds *rounds;
    const Drift *drift;
    const Round *round;
} Goal;

static const Ring *ring_of(const Rounds *rounds) {
    return rounds->invariant->graph->program->ring;
}

/* V times its divisor at an anchor. */
static const Poly *numerator_at(Arena *arena, const Drift *drift, size_t location, bool at_spike) {
    return at_spike ? poly_add(arena, drift->bodies[location], drift->spikes[location])
                    : drift->bodies[location];
}

/* At least exp(theta cost), or NULL. A rate with a scale pays for the whole round in round_goal. */
static const fmpq *cost_factor(const Goal *goal, const fmpq *cost) {
    return goal->drift->rate.scale ? rational_of(goal->arena, 1)
                                   : drift_growth(goal->arena, goal->drift->rate, cost);
}

/* For a cost between 0 and its cap, the convex exp(theta cost) lies under its chord. */
static const Poly *chord(const Goal *goal, const Path *step) {
    Arena *arena = goal->arena;
    const fmpq *one = rational_of(arena, 1);
    const fmpq *cap = drift_step_cap(&goal->rounds->costs, step);
    const fmpq *top = cost_factor(goal, cap);
    if (!top)
        return NULL;
    Poly *line = poly_constant(arena, ring_of(goal->rounds), one);
    poly_add_scaled(line, rational_div(arena, rational_sub(arena, top, one), cap),
                    step->edge->cost);
    return line;
}

/* The pre-expectation of p over a step. Where that is a draw whose moments divide, it is multiplied
 * by so many of the divisors as are cleared; NULL if those are too few. */
static const Poly *step_mean(const Goal *goal, const Path *step, const Poly *p) {
    const size_t cleared = goal->drift->cleared;
    if (!step->law || step->value || !distribution_divides(step->law))
        return step_expectation(goal->arena, step, p);
    if (poly_degree_in(p, step->from->statement->variable) > cleared ||
        (step->law->kind == DIST_HYPERGEOMETRIC && cleared > LARGE_URN))
        return NULL;
    return draw_expectation(goal->arena, step, p, cleared);
}

/* The same of p times the way's bound on a reciprocal, over the draw that this depends on. */
static const Poly *bent_mean(const Goal *goal, const RoundWay *way, const Poly *p) {
    Arena *arena = goal->arena;
    const Poly *drawn = poly_variable(arena, p->ring, way->bend->from->statement->variable);
    const Poly *sum = poly_zero(arena, p->ring);
    for (size_t k = 0; k < COUNT_OF(way->reciprocal); k++) {
        const Poly *mean =
            step_mean(goal, way->bend, poly_mul(arena, p, poly_pow(arena, drawn, k)));
        if (!mean)
            return NULL;
        sum = poly_add(arena, sum, poly_mul(arena, way->reciprocal[k], mean));
    }
    return sum;
}

/* At least the pre-expectation of exp(theta cost) p / divisor along a way, times the way's quotient
 * and the round's denominators. With `at_zero` the round's zero_draw yields 0. Or NULL. */
static const Poly *way_mean(const Goal *goal, const RoundWay *way, const Poly *p, bool at_zero) {
    Arena *arena = goal->arena;
    for (const Path *step = way->path; p && step; step = step->before) {
        if (step == way->bend)
            p = bent_mean(goal, way, p);
        else if (at_zero && step == goal->round->zero_draw)
            p = poly_coefficient(arena, p, step->from->statement->variable, 0);
        else
            p = step_mean(goal, step, p);
        if (p && !poly_is_constant(step->edge->cost) &&
            drift_step_repeats(&goal->rounds->costs, step)) {
            const Poly *factor = chord(goal, step);
            p = factor ? poly_mul(arena, p, factor) : NULL;
        }
    }
    const fmpq *factor = cost_factor(goal, way->cost);
    return p && factor ? poly_scale(arena, p, factor) : NULL;
}

/* The common denominator of the round's quotients, divided by one of them. */
static const Poly *cofactor(const Goal *goal, RoundQuotient quotient) {
    Arena *arena = goal->arena;
    const Round *round = goal->round;
    const Poly *product = poly_constant(arena, ring_of(goal->rounds),
                                        rational_div(arena, rational_of(arena, 1), quotient.scale));
    for (size_t b = 0; b < round->bases.count; b++) {
        size_t power = round->quotient.base == b ? round->quotient.power : 0;
        for (size_t w = 0; w < round->ways.count; w++)
            if (round->ways.items[w].quotient.base == b)
                power = FLINT_MAX(power, round->ways.items[w].quotient.power);
        if (quotient.base == b)
            power -= quotient.power;
        product = poly_mul(arena, product, poly_pow(arena, round->bases.items[b], power));
    }
    return product;
}

/* The sum of way_mean over the round, on its common denominator: of V without a spike that is
 * drawn, or else of that spike alone, given that it is drawn. Or NULL. */
static const Poly *round_mean(const Goal *goal, bool drawn_spike) {
    Arena *arena = goal->arena;
    const Round *round = goal->round;
    const Poly *sum = poly_zero(arena, ring_of(goal->rounds));
    for (size_t w = 0; w < round->ways.count; w++) {
        const RoundWay *way = &round->ways.items[w];
        if (!goal->rounds->shape.templated[way->end] || (drawn_spike && !way->draws_spike))
            continue;
        const Poly *value = drawn_spike ? goal->drift->spikes[way->end]
                                        : numerator_at(arena, goal->drift, way->end, way->at_spike);
        const Poly *mean = way_mean(goal, way, value, drawn_spike);
        if (!mean)
            return NULL;
        mean = region_reduce(arena, round->region, mean);
        sum = poly_add(arena, sum, poly_mul(arena, mean, cofactor(goal, way->quotient)));
    }
    return sum;
}

/* V at the origin, on the same denominator. Only the first chance of a round can divide, so its
 * divisors are known at the origin. */
static const Poly *round_start(const Goal *goal) {
    Arena *arena = goal->arena;
    const Round *round = goal->round;
    const Poly *factor = cofactor(goal, round->quotient);
    if (round->denominator)
        factor = poly_mul(arena, factor, round->denominator);
    for (size_t j = 1; round->dividing && j <= goal->drift->cleared; j++)
        factor = poly_mul(arena, factor,
                          path_pull_back(arena, round->dividing->before,
                                         distribution_divisor(arena, round->dividing->law, j)));
    return poly_mul(arena, factor,
                    numerator_at(arena, goal->drift, round->origin, round->at_spike));
}

/* The slack of V >= E[exp(theta cost) V']. It is linear in the probability that the spike is drawn,
 * so it is enough to show it where that is 0, and where it is 1 / odds. With a scale s the slack is
 * that of (s - c) V >= s E[V'], which will do since exp(c / s) (1 - c / s) <= 1. */
static const Poly *round_goal(const Goal *goal, bool with_spike) {
    Arena *arena = goal->arena;
    const Round *round = goal->round;
    const Poly *before = round_start(goal);
    const Poly *after = round_mean(goal, false);
    const Poly *spike = with_spike ? round_mean(goal, true) : NULL;
    if (!after || (with_spike && !spike))
        return NULL;
    if (with_spike) {
        before = poly_mul(arena, before, round->odds);
        after = poly_add(arena, poly_mul(arena, after, round->odds), spike);
    }
    const Poly *scale = goal->drift->rate.scale;
    if (scale && !fmpq_is_zero(round->cost)) {
        before = poly_mul(arena, before, poly_minus(arena, scale, round->cost));
        after = poly_mul(arena, after, scale);
    }
    return poly_sub(arena, before, after);
}

static const Poly *unreduced_goal(Arena *arena, const Rounds *rounds, const Drift *drift,
                                  const Duty *duty) {
    const Poly *one = poly_integer(arena, ring_of(rounds), 1);
    const Poly *divisor = rounds->shape.anchors[duty->location].divisor;
    switch (duty->kind) {
    case DUTY_DRIFT:
    case DUTY_DRIFT_ZERO:
        return round_goal(&(Goal){arena, rounds, drift, duty->round},
                          duty->kind == DUTY_DRIFT_ZERO);
    case DUTY_FLOOR:
        return poly_sub(arena, numerator_at(arena, drift, duty->location, duty->at_spike),
                        divisor ? divisor : one);
    case DUTY_SIGN:
        return path_pull_back(arena, duty->path,
                              numerator_at(arena, drift, duty->location, duty->at_spike));
    case DUTY_SCALE:
        return drift->rate.scale ? poly_minus(arena, drift->rate.scale, rounds->cost)
                                 : poly_zero(arena, one->ring);
    case DUTY_START:
        return drift->least_start ? poly_minus(arena, drift->bodies[0], drift->least_start)
                                  : poly_zero(arena, one->ring);
    default:
        return duty->goal;
    }
}

const Poly *drift_goal(Arena *arena, const Rounds *rounds, const Drift *drift, const Duty *duty) {
    Arena scratch = {0};
    const Poly *goal = unreduced_goal(&scratch, rounds, drift, duty);
    if (goal)
        goal = poly_copy(arena, region_reduce(&scratch, duty->region, goal));
    arena_clear(&scratch);
    return goal;
}

static bool is_over(const Poly *p, const Ring *ring, VarSet variables) {
    return p && p->ring == ring && varset_within(poly_variables(p), variables);
}

static bool rate_fits(const Rounds *rounds, DriftRate rate) {
    if (rate.scale)
        return is_over(rate.scale, ring_of(rounds),
                       drift_constant_inputs(rounds->invariant->graph));
    return rate.z && rate.period && fmpq_cmp_ui(rate.z, 1) > 0 && fmpq_sgn(rate.period) > 0;
}

static bool polynomials_fit(const Rounds *rounds, const Drift *drift) {
    const Graph *graph = rounds->invariant->graph;
    VarSet variables = NO_VARIABLES;
    for (size_t v = 0; v < graph->program->variable_count; v++)
        variables = varset_with(variables, v);
    bool ok = is_over(drift->bodies[0], ring_of(rounds), program_inputs(graph->program));
    for (size_t l = 1; l < graph->locations.count; l++) {
        if (rounds->shape.templated[l])
            ok &= is_over(drift->bodies[l], ring_of(rounds), variables);
        if (rounds->shape.anchors[l].spiked)
            ok &= is_over(drift->spikes[l], ring_of(rounds), variables);
    }
    return ok && drift->cleared <= MAX_DEGREE;
}

static bool check_duties(Arena *arena, const Rounds *rounds, const Drift *drift, Proofs proofs,
                         Error *error) {
    Duties duties = {0};
    if (!drift_duties(arena, &duties, rounds))
        return FAIL(error, NOWHERE, "the drift's obligations have too many cases or draws");
    for (size_t i = 0; i < duties.count; i++) {
        const Duty *duty = &duties.items[i];
        if (i >= proofs.count ||
            !proof_holds(&proofs.items[i], duty->region, drift_goal(arena, rounds, drift, duty)))
            return FAIL(error, NOWHERE, "an obligation of the drift fails: %s",
                        duty_name(arena, rounds, duty));
    }
    return proofs.count == duties.count ||
           FAIL(error, NOWHERE, "the drift has more proofs than obligations");
}

bool drift_check(const Rounds *rounds, const Drift *drift, Proofs proofs, Error *error) {
    if (!rate_fits(rounds, drift->rate))
        return FAIL(error, NOWHERE,
                    "the obligation that the drift has a rate fails: it needs z > 1 and a positive "
                    "period, or a scale in the inputs that are never assigned");
    if (drift->least_start && fmpq_cmp_ui(drift->least_start, 1) < 0)
        return FAIL(error, NOWHERE, "the obligation that 'least_start' is at least 1 fails");
    if (fmpq_is_zero(rounds->cost))
        return FAIL(error, NOWHERE, "a drift needs a loop that costs something");
    if (!polynomials_fit(rounds, drift))
        return FAIL(error, NOWHERE,
                    "V must be in the program's variables at each anchor, and in its inputs at the "
                    "start");
    Arena scratch = {0};
    const bool ok = check_duties(&scratch, rounds, drift, proofs, error);
    arena_clear(&scratch);
    return ok;
}
