/* The rule for multiplicative drift (proof/drift.h). It takes V and its rate, and derives the
 * rounds and their obligations by itself. docs/method/drift.md gives the fields. */
#include "engine/checker/drift.h"

#include "engine/checker/rule.h"

static const void *check(Arena *arena, const Premises *premises, const void *proposed,
                         size_t *count, Error *error) {
    const DriftWitness *witness = proposed;
    const Rounds *rounds = drift_rounds(arena, premises->invariant, witness->shape, error);
    if (!rounds || !drift_check(rounds, &witness->drift, witness->proofs, error))
        return NULL;
    *count += witness->proofs.count;
    const DriftBounds bounds = drift_bounds(arena, rounds, &witness->drift);
    return arena_copy(arena, &bounds, 1, sizeof bounds);
}

static const fmpq *moment(Arena *arena, const void *checked, size_t order, Direction direction) {
    return direction == BOUND_UPPER ? drift_moment(arena, checked, order) : NULL;
}

static const ClosedForm *formula(Arena *arena, const void *checked, size_t order) {
    return drift_formula(arena, checked, order);
}

static const fmpq *tail(Arena *arena, const void *checked, const fmpq *deadline,
                        Direction direction) {
    return direction == BOUND_UPPER ? drift_tail(arena, checked, deadline) : NULL;
}

static void encode_optional(json_t *json, const char *field, const Program *program,
                            const Poly *p) {
    if (p)
        json_object_set_new(json, field, encode_poly(program, p));
}

/* The templates of a martingale, each with V's parts besides. */
static json_t *encode_anchors(const Graph *graph, const DriftWitness *witness) {
    const DriftShape *shape = &witness->shape;
    const Placement placement = {
        .graph = graph, .templated = shape->templated, .split = shape->split};
    json_t *anchors = encode_templates(&placement);
    for (size_t l = 0, i = 0; l < graph->locations.count; l++) {
        if (!shape->templated[l])
            continue;
        json_t *anchor = json_array_get(anchors, i++);
        encode_optional(anchor, "body", graph->program, witness->drift.bodies[l]);
        encode_optional(anchor, "divisor", graph->program, shape->anchors[l].divisor);
        encode_optional(anchor, "spiked", graph->program, shape->anchors[l].spiked);
        if (shape->anchors[l].spiked)
            encode_optional(anchor, "spike", graph->program, witness->drift.spikes[l]);
    }
    return anchors;
}

static json_t *encode(const Premises *premises, const void *proposed) {
    const DriftWitness *witness = proposed;
    const Graph *graph = premises->graph;
    const DriftRate rate = witness->drift.rate;
    json_t *json = rate.scale ? json_pack("{so}", "scale", encode_poly(graph->program, rate.scale))
                              : json_pack("{soso}", "z", encode_rational(rate.z), "period",
                                          encode_rational(rate.period));
    json_t *caps = json_array();
    for (size_t l = 0; l < graph->locations.count; l++)
        if (drift_cost_varies(&graph->locations.items[l]))
            json_array_append_new(caps, encode_rational(witness->shape.caps + l));
    json_object_update_new(
        json, json_pack("{sosbsbsososo}", "anchors", encode_anchors(graph, witness), "pinned",
                        witness->shape.pinned, "by_arrival", witness->shape.by_arrival, "cleared",
                        encode_size(witness->drift.cleared), "caps", caps, "proofs",
                        encode_proofs(graph->program, witness->proofs)));
    if (witness->drift.least_start)
        json_object_set_new(json, "least_start", encode_rational(witness->drift.least_start));
    return json;
}

/* Leaves *p as it is if the field is missing. */
static bool decode_optional(const Decoder *decoder, const Poly **p, const json_t *object,
                            const char *field) {
    const json_t *json = json_object_get(object, field);
    if (json)
        *p = decode_poly(decoder, json);
    return !json || *p;
}

static bool decode_anchors(const Decoder *decoder, DriftWitness *witness, const Graph *graph,
                           const json_t *json) {
    Placement placement = {.graph = graph};
    if (!decode_templates(decoder, &placement, json))
        return false;
    DriftAnchor *anchors = NEW(decoder->arena, DriftAnchor, graph->locations.count);
    const Poly **bodies = NEW(decoder->arena, const Poly *, graph->locations.count);
    const Poly **spikes = NEW(decoder->arena, const Poly *, graph->locations.count);
    witness->shape.templated = placement.templated;
    witness->shape.split = placement.split;
    witness->shape.anchors = anchors;
    witness->drift.bodies = bodies;
    witness->drift.spikes = spikes;
    for (size_t l = 0, i = 0; l < graph->locations.count; l++) {
        if (!placement.templated[l])
            continue;
        const json_t *anchor = json_array_get(json, i++);
        if (!decode_optional(decoder, &bodies[l], anchor, "body") ||
            !decode_optional(decoder, &anchors[l].divisor, anchor, "divisor") ||
            !decode_optional(decoder, &anchors[l].spiked, anchor, "spiked") ||
            !decode_optional(decoder, &spikes[l], anchor, "spike"))
            return false;
    }
    return true;
}

static bool decode_rate(const Decoder *decoder, DriftRate *rate, const json_t *json) {
    if (json_object_get(json, "scale"))
        return decode_optional(decoder, &rate->scale, json, "scale");
    rate->z = decode_rational(decoder, json, "z");
    rate->period = rate->z ? decode_rational(decoder, json, "period") : NULL;
    return rate->period != NULL;
}

static const void *decode(const Decoder *decoder, const Premises *premises, const json_t *json) {
    const Graph *graph = premises->graph;
    bool *varies = NEW(decoder->arena, bool, graph->locations.count);
    for (size_t l = 0; l < graph->locations.count; l++)
        varies[l] = drift_cost_varies(&graph->locations.items[l]);
    DriftWitness *witness = NEW(decoder->arena, DriftWitness, 1);
    witness->shape.pinned = json_is_true(json_object_get(json, "pinned"));
    witness->shape.by_arrival = json_is_true(json_object_get(json, "by_arrival"));
    if (json_object_get(json, "least_start")) {
        witness->drift.least_start = decode_rational(decoder, json, "least_start");
        if (!witness->drift.least_start)
            return NULL;
    }
    witness->shape.caps = decode_rationals(decoder, json, "caps", graph->locations.count, varies);
    const bool ok = witness->shape.caps && decode_rate(decoder, &witness->drift.rate, json) &&
                    decode_size(decoder, &witness->drift.cleared, json, "cleared", MAX_DEGREE) &&
                    decode_anchors(decoder, witness, graph, json_object_get(json, "anchors")) &&
                    decode_proofs(decoder, &witness->proofs, json_object_get(json, "proofs"));
    return ok ? witness : NULL;
}

const Rule DRIFT_RULE = {.method = "drift",
                         .by = "drift",
                         .check = check,
                         .moment = moment,
                         .formula = formula,
                         .tail = tail,
                         .encode = encode,
                         .decode = decode};
