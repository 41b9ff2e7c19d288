/* The rule for the limits on how a supermartingale's first level changes over a step. Exponential
 * supermartingales are built on them (proof/exponential.h). */
#include "engine/checker/witnesses.h"

/* Gives each outcome its range. False unless there are just as many. */
static bool hand_out(Differences *differences, const RangesWitness *ranges) {
    size_t used = 0;
    for (size_t m = 0; m < differences->moves.count; m++) {
        const Move *move = &differences->moves.items[m];
        for (size_t o = 0; o < move->outcomes.count; o++) {
            if (used == ranges->count)
                return false;
            move->outcomes.items[o].range = ranges->items[used++];
        }
    }
    return used == ranges->count;
}

static const void *check(Arena *arena, const Premises *premises, const void *witness, size_t *count,
                         Error *error) {
    const RangesWitness *ranges = witness;
    const CheckedLevel *level =
        argument_checked(arguments_last(premises->uses, ARGUMENT_MARTINGALE), ARGUMENT_MARTINGALE);
    Differences *differences = NEW(arena, Differences, 1);
    if (!level || !level->bounds_cost || level->martingale.direction != BOUND_UPPER ||
        level->martingale.order != 1 ||
        !differences_build(arena, differences, &level->martingale, level->proofs) ||
        !hand_out(differences, ranges)) {
        error_set(error, NOWHERE, "the 'ranges' do not fit the obligations of a first level");
        return NULL;
    }
    *count += ranges->count;
    return differences_check(differences, error) ? differences : NULL;
}

static json_t *encode(const Premises *premises, const void *witness) {
    const Program *program = premises->graph->program;
    const RangesWitness *ranges = witness;
    json_t *list = json_array();
    for (size_t i = 0; i < ranges->count; i++) {
        const Range *range = &ranges->items[i];
        json_t *json = json_pack("{soso}", "high", encode_rational(range->high), "high_proof",
                                 encode_proof(program, &range->high_proof));
        if (range->low) {
            json_object_set_new(json, "low", encode_rational(range->low));
            json_object_set_new(json, "low_proof", encode_proof(program, &range->low_proof));
        }
        json_array_append_new(list, json);
    }
    return json_pack("{so}", "ranges", list);
}

static bool decode_range(const Decoder *decoder, Range *range, const json_t *json) {
    range->high = decode_rational(decoder, json, "high");
    if (!range->high ||
        !decode_proof(decoder, &range->high_proof, json_object_get(json, "high_proof")))
        return false;
    if (!json_object_get(json, "low"))
        return true;
    range->low = decode_rational(decoder, json, "low");
    return range->low &&
           decode_proof(decoder, &range->low_proof, json_object_get(json, "low_proof"));
}

static const void *decode(const Decoder *decoder, const Premises *premises, const json_t *json) {
    (void)premises;
    const json_t *list = json_object_get(json, "ranges");
    RangesWitness *ranges = NEW(decoder->arena, RangesWitness, 1);
    for (size_t i = 0; i < json_array_size(list); i++) {
        Range range = {0};
        if (!decode_range(decoder, &range, json_array_get(list, i)))
            return NULL;
        LIST_PUSH(decoder->arena, ranges, range);
    }
    return ranges;
}

const Rule RANGES_RULE = {.method = "ranges",
                          .by = "ranges",
                          .knows_calls = true,
                          .check = check,
                          .encode = encode,
                          .decode = decode};
