#include "engine/tail/estimate.h"

#include <math.h>

/* A searched bound is rounded up to this many digits, which is about as exact as the search is. */
enum { DIGITS = 7, LONGEST_EXPONENT = 1000000, MOST_BISECTIONS = 80 };

/* A deadline aims this much lower, so that `tail` at that deadline meets the probability too. */
static const double SAFETY = 2e-6;

Estimator *estimator_new(Arena *arena, Knowledge knowledge, const fmpq *unit) {
    Estimator *estimator = NEW(arena, Estimator, 1);
    estimator->knowledge = knowledge;
    estimator->unit = unit;
    estimator->majorants = majorant_search_new(arena, &estimator->knowledge.moments);
    estimator->chernoff = knowledge.differences ? chernoff_new(arena, knowledge.differences) : NULL;
    return estimator;
}

static Estimate checked(Arena *arena, const Estimator *estimator, TailWitness witness,
                        const fmpq *deadline) {
    Error ignored;
    const fmpq *bound = tail_check(arena, &estimator->knowledge, &witness, deadline, &ignored);
    if (bound && witness.method != TAIL_MARKOV)
        bound = rational_parse(arena, rational_decimal(arena, bound, DIGITS, ROUND_UP),
                               LONGEST_EXPONENT);
    return (Estimate){deadline, bound, witness};
}

static Estimate markov_tail(Arena *arena, const Estimator *estimator, const fmpq *deadline) {
    Estimate best = {0};
    for (size_t k = 1; k <= estimator->knowledge.moments.order; k++) {
        const Estimate rival = checked(arena, estimator, (TailWitness){.order = k}, deadline);
        if (!best.bound || fmpq_cmp(rival.bound, best.bound) < 0)
            best = rival;
    }
    return best;
}

static Estimate majorant_tail(Arena *arena, const Estimator *estimator, const fmpq *deadline,
                              Effort effort) {
    TailWitness witness = {.method = TAIL_MAJORANT};
    return estimator->majorants && majorant_find(arena, &witness.majorant, estimator->majorants,
                                                 deadline, effort == EFFORT_FULL ? 1e-7 : 1e-2)
               ? checked(arena, estimator, witness, deadline)
               : (Estimate){0};
}

static bool find_exponential(Arena *arena, TailWitness *witness, const Estimator *estimator,
                             Aim aim, Effort effort) {
    if (!estimator->chernoff)
        return false;
    chernoff_explore(estimator->chernoff, aim, effort == EFFORT_ROUGH);
    *witness = (TailWitness){.method = TAIL_EXPONENTIAL,
                             .exponential = chernoff_best(arena, estimator->chernoff, aim)};
    return true;
}

Estimate estimate_tail(Arena *arena, const Estimator *estimator, TailMethod method,
                       const fmpq *deadline, Effort effort) {
    if (method == TAIL_MARKOV)
        return markov_tail(arena, estimator, deadline);
    if (method == TAIL_MAJORANT)
        return majorant_tail(arena, estimator, deadline, effort);
    TailWitness witness;
    const Aim aim = {.deadline = fmin(1e300, rational_to_double(deadline, ROUND_UP))};
    return find_exponential(arena, &witness, estimator, aim, effort)
               ? checked(arena, estimator, witness, deadline)
               : (Estimate){0};
}

/* The least positive multiple of the unit that is at least `value`. */
static fmpq *whole_units(Arena *arena, const Estimator *estimator, const fmpq *value) {
    fmpq *count = rational_round(arena, rational_div(arena, value, estimator->unit), ROUND_UP);
    if (fmpq_sgn(count) <= 0)
        fmpq_one(count);
    return rational_mul(arena, count, estimator->unit);
}

static Estimate markov_deadline(Arena *arena, const Estimator *estimator, const fmpq *probability) {
    const Moments *moments = &estimator->knowledge.moments;
    const fmpq *least = fmpq_is_one(probability) ? estimator->unit : NULL;
    for (size_t k = 1; k <= moments->order; k++) {
        const fmpq *per_unit =
            rational_mul(arena, probability, rational_pow(arena, estimator->unit, k));
        const fmpq *power =
            rational_round(arena, rational_div(arena, moments->upper + k, per_unit), ROUND_UP);
        fmpq *count = rationals_new(arena, 1);
        fmpz_root(fmpq_numref(count), fmpq_numref(power), (slong)k);
        fmpq_add_si(count, count, fmpq_cmp(rational_pow(arena, count, k), power) < 0);
        const fmpq *deadline =
            whole_units(arena, estimator, rational_mul(arena, count, estimator->unit));
        least = !least || fmpq_cmp(deadline, least) < 0 ? deadline : least;
    }
    return markov_tail(arena, estimator, least);
}

/* Bisects from Markov's deadline down. Far from the answer a rough bound decides as well. */
static Estimate majorant_deadline(Arena *arena, const Estimator *estimator, const fmpq *probability,
                                  Effort effort) {
    if (!estimator->majorants)
        return (Estimate){0};
    const double aim = rational_log(probability) - SAFETY;
    const fmpq *low = rational_of(arena, 0);
    const fmpq *high = markov_deadline(arena, estimator, probability).deadline;
    Estimate best = {0};
    for (size_t i = 0; i < (effort == EFFORT_FULL ? MOST_BISECTIONS : 8); i++) {
        fmpq *middle = rational_add(arena, low, high);
        fmpq_div_2exp(middle, middle, 1);
        middle = whole_units(arena, estimator, middle);
        if (fmpq_cmp(middle, high) >= 0 ||
            rational_log(rational_div(arena, high, middle)) < SAFETY / 100)
            break;
        Estimate estimate = majorant_tail(arena, estimator, middle, EFFORT_ROUGH);
        if (estimate.bound && fabs(rational_log(estimate.bound) - aim - 0.05) <= 0.05)
            estimate = majorant_tail(arena, estimator, middle, effort);
        const bool met = estimate.bound && rational_log(estimate.bound) <= aim;
        best = met ? estimate : best;
        *(met ? &high : &low) = middle;
    }
    return best;
}

static Estimate exponential_deadline(Arena *arena, const Estimator *estimator,
                                     const fmpq *probability, Effort effort) {
    const Aim aim = {.log_probability = rational_log(probability) - SAFETY};
    TailWitness witness;
    Error ignored;
    const fmpq *log_mean = find_exponential(arena, &witness, estimator, aim, effort)
                               ? exponential_check(arena, estimator->knowledge.differences,
                                                   &witness.exponential, &ignored)
                               : NULL;
    if (!log_mean)
        return (Estimate){0};
    const fmpq *exponent =
        rational_sub(arena, log_mean, rational_from_double(arena, aim.log_probability));
    return checked(
        arena, estimator, witness,
        whole_units(arena, estimator, rational_div(arena, exponent, witness.exponential.theta)));
}

Estimate estimate_deadline(Arena *arena, const Estimator *estimator, TailMethod method,
                           const fmpq *probability, Effort effort) {
    const Estimate estimate = method == TAIL_MARKOV ? markov_deadline(arena, estimator, probability)
                              : method == TAIL_MAJORANT
                                  ? majorant_deadline(arena, estimator, probability, effort)
                                  : exponential_deadline(arena, estimator, probability, effort);
    return estimate.bound && fmpq_cmp(estimate.bound, probability) <= 0 ? estimate : (Estimate){0};
}

const char *estimate_name(Arena *arena, const TailWitness *witness) {
    if (witness->method == TAIL_MARKOV)
        return string_format(arena, "moment %zu", witness->order);
    return witness->method == TAIL_MAJORANT ? "moment polynomial" : "exponential";
}
