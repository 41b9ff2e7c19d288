#include "engine/proof/tails.h"

#include "engine/algebra/outward.h"

const fmpq *tail_from_exponential(Arena *arena, const fmpq *log_mean, const fmpq *theta,
                                  const fmpq *deadline) {
    const fmpq *exponent = rational_sub(arena, log_mean, rational_mul(arena, theta, deadline));
    return fmpq_sgn(exponent) < 0 ? outward_exp(arena, exponent) : rational_of(arena, 1);
}

static const fmpq *exponential_bound(Arena *arena, const Differences *differences,
                                     const Exponential *exponential, const fmpq *deadline,
                                     Error *error) {
    const fmpq *log_mean =
        differences ? exponential_check(arena, differences, exponential, error) : NULL;
    return log_mean ? tail_from_exponential(arena, log_mean, exponential->theta, deadline) : NULL;
}

const fmpq *tail_check(Arena *arena, const Knowledge *knowledge, const TailWitness *witness,
                       const fmpq *deadline, Error *error) {
    const Moments *moments = &knowledge->moments;
    const fmpq *bound = NULL;
    error_set(error, NOWHERE, "%s",
              witness->method == TAIL_MAJORANT
                  ? "the obligation that the polynomial lies above the deadline's indicator fails"
                  : "it rests on a bound that is not proved");
    if (fmpq_sgn(deadline) <= 0)
        return NULL;
    if (witness->method == TAIL_MARKOV && witness->order <= moments->order)
        bound = rational_div(arena, moments->upper + witness->order,
                             rational_pow(arena, deadline, witness->order));
    else if (witness->method == TAIL_MAJORANT)
        bound = majorant_bound(arena, &witness->majorant, moments, deadline);
    else if (witness->method == TAIL_EXPONENTIAL)
        bound = exponential_bound(arena, knowledge->differences, &witness->exponential, deadline,
                                  error);
    return bound && fmpq_cmp_ui(bound, 1) > 0 ? rational_of(arena, 1) : bound;
}
