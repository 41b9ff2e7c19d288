/* The rule for exponential supermartingales (proof/exponential.h): they bound E[exp(theta T)], and
 * Markov's inequality divides that by exp(theta d). */
#include "engine/algebra/outward.h"
#include "engine/checker/witnesses.h"

/* NULL, with the error set, if no ranges are among the uses. */
static const Differences *find_differences(const Premises *premises, Error *error) {
    const Differences *differences =
        argument_checked(arguments_last(premises->uses, ARGUMENT_RANGES), ARGUMENT_RANGES);
    if (!differences)
        error_set(error, NOWHERE, "it rests on differences that are not proved");
    return differences;
}

static const void *check(Arena *arena, const Premises *premises, const void *proposed,
                         size_t *count, Error *error) {
    const Exponential *witness = proposed;
    const Differences *differences = find_differences(premises, error);
    const fmpq *log_mean =
        differences ? exponential_check(arena, differences, witness, error) : NULL;
    if (!log_mean)
        return NULL;
    *count += differences->moves.count;
    const CheckedExponential checked = {witness->theta, log_mean};
    return arena_copy(arena, &checked, 1, sizeof checked);
}

static const fmpq *tail(Arena *arena, const void *checked, const fmpq *deadline,
                        Direction direction) {
    const CheckedExponential *exponential = checked;
    if (direction != BOUND_UPPER)
        return NULL;
    const fmpq *exponent = rational_sub(arena, exponential->log_mean,
                                        rational_mul(arena, exponential->theta, deadline));
    return fmpq_sgn(exponent) < 0 ? outward_exp(arena, exponent) : rational_of(arena, 1);
}

static json_t *encode(const Premises *premises, const void *proposed) {
    const Exponential *witness = proposed;
    Error ignored;
    const Differences *differences = find_differences(premises, &ignored);
    const Placement *placement = &differences->martingale->obligations->placement;
    json_t *offsets = json_array();
    for (size_t l = 0; l < placement->graph->locations.count; l++)
        if (placement->templated[l])
            json_array_append_new(offsets, encode_rational(witness->offsets + l));
    return json_pack("{sosososo}", "alpha", encode_rational(witness->alpha), "theta",
                     encode_rational(witness->theta), "offsets", offsets, "lambdas",
                     encode_rationals(witness->lambdas, differences->moves.count));
}

static const void *decode(const Decoder *decoder, const Premises *premises, const json_t *json) {
    const Differences *differences = find_differences(premises, decoder->error);
    if (!differences)
        return NULL;
    const Placement *placement = &differences->martingale->obligations->placement;
    const Exponential witness = {
        decode_rational(decoder, json, "alpha"), decode_rational(decoder, json, "theta"),
        decode_rationals(decoder, json, "offsets", placement->graph->locations.count,
                         placement->templated),
        decode_rationals(decoder, json, "lambdas", differences->moves.count, NULL)};
    if (!witness.alpha || !witness.theta || !witness.offsets || !witness.lambdas)
        return NULL;
    return arena_copy(decoder->arena, &witness, 1, sizeof witness);
}

const Rule EXPONENTIAL_RULE = {.method = "exponential",
                               .by = "exponential",
                               .knows_calls = true,
                               .check = check,
                               .tail = tail,
                               .encode = encode,
                               .decode = decode};
