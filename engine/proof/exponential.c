#include "engine/proof/exponential.h"

#include "engine/algebra/outward.h"
#include "engine/graph/distribution.h"

const fmpq *noise_log_mgf(Arena *arena, const Noise *noise, const fmpq *alpha, const fmpq *theta) {
    fmpq *factor = rational_mul(arena, alpha, noise->slope);
    fmpq_addmul(factor, theta, noise->price);
    return distribution_log_mgf(arena, noise->law, factor);
}

/* At least the larger of the outcome's two values in the sum, or NULL. */
static const fmpq *outcome_value(Arena *arena, const Exponential *exponential, const Move *move,
                                 const Outcome *outcome, const fmpq *lambda) {
    fmpq *base = rational_sub(arena, exponential->offsets + outcome->end,
                              exponential->offsets + move->origin);
    fmpq_sub(base, base, exponential->offsets + move->returned);
    for (size_t i = 0; i < outcome->entries.count; i++)
        fmpq_add(base, base, exponential->offsets + outcome->entries.items[i]);
    fmpq_addmul(base, exponential->theta, outcome->cost);
    for (size_t i = 0; i < outcome->noise.count; i++) {
        const fmpq *log_mgf =
            noise_log_mgf(arena, &outcome->noise.items[i], exponential->alpha, exponential->theta);
        if (!log_mgf)
            return NULL;
        fmpq_add(base, base, log_mgf);
    }
    /* Without lambda the value rises with D, so the lower end is not needed. */
    const fmpq *ends[] = {outcome->range.high,
                          fmpq_is_zero(lambda) ? outcome->range.high : outcome->range.low};
    const fmpq *most = NULL;
    for (size_t i = 0; i < 2; i++) {
        if (!ends[i])
            return NULL;
        fmpq *value = outward_exp(
            arena, rational_add(arena, base, rational_mul(arena, exponential->alpha, ends[i])));
        if (!value)
            return NULL;
        fmpq_submul(value, lambda, rational_add(arena, ends[i], outcome->drift));
        most = !most || fmpq_cmp(value, most) > 0 ? value : most;
    }
    return most;
}

/* Where probabilities depend on the state, the sum is at most its largest value. */
static bool move_holds(Arena *arena, const Exponential *exponential, const Move *move,
                       const fmpq *lambda) {
    fmpq *mean = rationals_new(arena, 1);
    bool known = true;
    bool each = true;
    for (size_t i = 0; i < move->outcomes.count; i++) {
        const Outcome *outcome = &move->outcomes.items[i];
        const fmpq *value = outcome_value(arena, exponential, move, outcome, lambda);
        if (!value)
            return false;
        each &= fmpq_cmp_ui(value, 1) <= 0;
        known &= outcome->probability != NULL;
        if (known)
            fmpq_addmul(mean, outcome->probability, value);
    }
    return fmpq_sgn(lambda) >= 0 && (known ? fmpq_cmp_ui(mean, 1) <= 0 : each);
}

const fmpq *exponential_check(Arena *arena, const Differences *differences,
                              const Exponential *exponential, Error *error) {
    const Graph *graph = differences->martingale->obligations->placement.graph;
    if (fmpq_sgn(exponential->alpha) < 0 || fmpq_sgn(exponential->theta) <= 0 ||
        !fmpq_is_zero(exponential->offsets + graph->locations.count - 1)) {
        error_set(error, NOWHERE, "an exponential bound needs alpha >= 0 and theta > 0");
        return NULL;
    }
    for (size_t m = 0; m < differences->moves.count; m++) {
        const Move *move = &differences->moves.items[m];
        Arena scratch = {0};
        const bool holds = move_holds(&scratch, exponential, move, exponential->lambdas + m);
        arena_clear(&scratch);
        if (!holds) {
            error_set(error, NOWHERE,
                      "the obligation of the exponential supermartingale at %s fails",
                      graph_place_name(arena, graph, move->origin));
            return NULL;
        }
    }
    return rational_add(arena, exponential->offsets,
                        rational_mul(arena, exponential->alpha,
                                     martingale_bound(arena, differences->martingale, 1)));
}
