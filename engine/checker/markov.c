/* The rule for Markov's inequality: Pr(T >= d) <= E[T^k] / d^k. */
#include "engine/checker/bound.h"
#include "engine/checker/witnesses.h"

typedef struct {
    size_t order;
    const fmpq *moment;
} CheckedMarkov;

static const void *check(Arena *arena, const Premises *premises, const void *witness, size_t *count,
                         Error *error) {
    const size_t order = ((const MarkovWitness *)witness)->order;
    const Bound *moment = order >= 1 && order <= MAX_ORDER
                              ? bound_moment(arena, premises->uses, order, BOUND_UPPER)
                              : NULL;
    if (!moment) {
        error_set(error, NOWHERE, "it rests on a bound that is not proved");
        return NULL;
    }
    *count += 1;
    const CheckedMarkov checked = {order, bound_value(moment)};
    return arena_copy(arena, &checked, 1, sizeof checked);
}

static const fmpq *tail(Arena *arena, const void *checked, const fmpq *deadline,
                        Direction direction) {
    const CheckedMarkov *markov = checked;
    if (direction != BOUND_UPPER)
        return NULL;
    return rational_div(arena, markov->moment, rational_pow(arena, deadline, markov->order));
}

static json_t *encode(const Premises *premises, const void *witness) {
    (void)premises;
    return json_pack("{so}", "order", encode_size(((const MarkovWitness *)witness)->order));
}

static const void *decode(const Decoder *decoder, const Premises *premises, const json_t *json) {
    (void)premises;
    MarkovWitness *witness = NEW(decoder->arena, MarkovWitness, 1);
    return decode_size(decoder, &witness->order, json, "order", MAX_ORDER) ? witness : NULL;
}

const Rule MARKOV_RULE = {.method = "markov",
                          .by = "moment",
                          .knows_calls = true,
                          .check = check,
                          .tail = tail,
                          .encode = encode,
                          .decode = decode};
