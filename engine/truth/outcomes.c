#include "engine/truth/outcomes.h"

#include "engine/graph/distribution.h"
#include "engine/truth/states.h"

/* A geometric draw is followed until less than exp(-GEOMETRIC_REACH) is left. */
enum { GEOMETRIC_REACH = 56, PRECISION = 128 };

static Outcome outcome_of(const Edge *edge, const fmpq *value, const fmpq *probability) {
    return (Outcome){edge, value, rational_to_double(probability, ROUND_DOWN),
                     rational_to_double(probability, ROUND_UP)};
}

/* An enclosure of a positive number, for products whose exact values would be vast. */
typedef struct {
    mpfr_ptr low;
    mpfr_ptr high;
} Product;

static Product product_new(Arena *arena, const fmpq *base, size_t exponent) {
    const Product product = {floats_new(arena, 1, PRECISION), floats_new(arena, 1, PRECISION)};
    fmpq_get_mpfr(product.low, base, MPFR_RNDD);
    fmpq_get_mpfr(product.high, base, MPFR_RNDU);
    mpfr_pow_ui(product.low, product.low, exponent, MPFR_RNDD);
    mpfr_pow_ui(product.high, product.high, exponent, MPFR_RNDU);
    return product;
}

static void product_scale(Product product, const fmpq *factor) {
    MPFR_DECL_INIT(rounded, PRECISION);
    fmpq_get_mpfr(rounded, factor, MPFR_RNDD);
    mpfr_mul(product.low, product.low, rounded, MPFR_RNDD);
    fmpq_get_mpfr(rounded, factor, MPFR_RNDU);
    mpfr_mul(product.high, product.high, rounded, MPFR_RNDU);
}

static Outcome product_outcome(const Edge *edge, const fmpq *value, Product product) {
    return (Outcome){edge, value, mpfr_get_d(product.low, MPFR_RNDD),
                     mpfr_get_d(product.high, MPFR_RNDU)};
}

static fmpq *complement(Arena *arena, const fmpq *p) {
    return rational_sub(arena, rational_of(arena, 1), p);
}

/* These give the empty list past the limit. */
static Outcomes geometric_outcomes(Arena *arena, const Location *location, size_t limit) {
    const fmpq *const *arguments = location->statement->distribution.constants;
    const double count = GEOMETRIC_REACH / rational_to_double(arguments[0], ROUND_UP);
    Outcomes outcomes = {0};
    if (count > (double)limit)
        return outcomes;
    const fmpq *failure = complement(arena, arguments[0]);
    const Product chance = product_new(arena, arguments[0], 1);
    for (slong k = 0; k < (slong)count; k++) {
        const fmpq *value = rational_add(arena, arguments[1], rational_of(arena, k));
        LIST_PUSH(arena, &outcomes, product_outcome(location->edges, value, chance));
        product_scale(chance, failure);
    }
    const Product rest = product_new(arena, failure, outcomes.count);
    LIST_PUSH(arena, &outcomes, product_outcome(NULL, NULL, rest));
    return outcomes;
}

static Outcomes binomial_outcomes(Arena *arena, const Location *location, size_t limit) {
    const fmpq *const *arguments = location->statement->distribution.constants;
    Outcomes outcomes = {0};
    if (fmpq_cmp_ui(arguments[0], limit) >= 0)
        return outcomes;
    const slong n = fmpz_get_si(fmpq_numref(arguments[0]));
    const fmpq *failure = complement(arena, arguments[1]);
    const fmpq *odds = rational_div(arena, arguments[1], failure);
    const Product chance = product_new(arena, failure, (size_t)n);
    fmpq *ratio = rationals_new(arena, 1);
    for (slong k = 0; k <= n; k++) {
        LIST_PUSH(arena, &outcomes,
                  product_outcome(location->edges, rational_of(arena, k), chance));
        fmpq_set_si(ratio, n - k, (ulong)k + 1);
        fmpq_mul(ratio, ratio, odds);
        product_scale(chance, ratio);
    }
    return outcomes;
}

static Outcomes listed_outcomes(Arena *arena, const Location *location, size_t limit) {
    const Atoms atoms = distribution_atoms(arena, &location->statement->distribution, limit);
    Outcomes outcomes = {0};
    for (size_t i = 0; i < atoms.count; i++)
        LIST_PUSH(arena, &outcomes,
                  outcome_of(location->edges, atoms.items[i].value, atoms.items[i].probability));
    return outcomes;
}

static Outcomes chosen_outcomes(Arena *arena, const Location *location, size_t limit) {
    const Intervals domain = location->statement->domain;
    const fmpq *one = rational_of(arena, 1);
    Outcomes outcomes = {0};
    for (size_t i = 0; i < domain.count; i++) {
        const Interval *interval = &domain.items[i];
        if (!interval->low || fmpq_cmp_ui(rational_sub(arena, interval->high, interval->low),
                                          limit - outcomes.count) >= 0)
            return (Outcomes){0};
        for (const fmpq *value = interval->low; fmpq_cmp(value, interval->high) <= 0;
             value = rational_add(arena, value, one))
            LIST_PUSH(arena, &outcomes, (Outcome){location->edges, value, 1, 1});
    }
    return outcomes;
}

static bool is_continuous(const Location *location) {
    const Statement *statement = location->statement;
    if (location->kind == LOCATION_SAMPLE)
        return statement->distribution.kind != DIST_DISCRETE && !location_yields_integer(location);
    for (size_t i = 0; i < statement->domain.count; i++) {
        const Interval *interval = &statement->domain.items[i];
        if (!interval->integer && (!interval->low || !fmpq_equal(interval->low, interval->high)))
            return true;
    }
    return false;
}

Outcomes outcomes_of_draw(Arena *arena, const Location *location, size_t limit, Error *error) {
    const Statement *statement = location->statement;
    const DistributionKind kind = statement->distribution.kind;
    const bool continuous = is_continuous(location);
    const Outcomes outcomes = continuous ? (Outcomes){0}
                              : location->kind == LOCATION_CHOOSE
                                  ? chosen_outcomes(arena, location, limit)
                              : kind == DIST_GEOMETRIC ? geometric_outcomes(arena, location, limit)
                              : kind == DIST_BINOMIAL  ? binomial_outcomes(arena, location, limit)
                                                       : listed_outcomes(arena, location, limit);
    if (outcomes.count == 0)
        error_set(error, statement->at,
                  "'%.80s' on line %u %s, so the states cannot be listed; use 'simulate' instead",
                  statement->text, statement->at.line,
                  continuous ? "is continuous" : "has more values than the budget of states");
    return outcomes;
}

/* A gap that is linear in a uniform draw runs from `weight` to `weight - whole`. This is the share
 * of the way on which the test passes. */
static const fmpq *passing_share(Arena *arena, const Location *location, const fmpq *point) {
    const fmpq *weight = poly_evaluate(arena, location->edges[0].weight, point);
    const fmpq *whole = poly_evaluate(arena, location->denominator, point);
    const bool strict = location->statement->condition.pred->kind == PRED_GT;
    if (fmpq_is_zero(whole))
        return rational_of(arena, fmpq_sgn(weight) >= strict);
    const fmpq *share = rational_div(arena, weight, whole);
    if (fmpq_sgn(share) < 0 || fmpq_cmp_ui(share, 1) > 0)
        share = rational_of(arena, fmpq_sgn(share) > 0);
    return fmpq_sgn(whole) > 0 ? share : complement(arena, share);
}

Outcomes outcomes_of_branch(Arena *arena, const Graph *graph, const Location *location,
                            const fmpq *point, Error *error) {
    const ConditionKind kind = location->statement->condition.kind;
    const fmpq *odds = kind == CONDITION_DEMON  ? rational_of(arena, 1)
                       : kind == CONDITION_TEST ? passing_share(arena, location, point)
                                                : state_odds(arena, location, point);
    Outcomes outcomes = {0};
    if (!odds)
        state_refuse_odds(error, graph, location, point);
    for (size_t e = 0; odds && e < location->edge_count; e++) {
        const Edge *edge = &location->edges[e];
        const fmpq *p = edge->positive || kind == CONDITION_DEMON ? odds : complement(arena, odds);
        if (!fmpq_is_zero(p))
            LIST_PUSH(arena, &outcomes, outcome_of(edge, NULL, p));
    }
    return outcomes;
}
