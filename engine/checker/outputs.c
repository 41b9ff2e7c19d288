/* The rule for the means of outputs (proof/outputs.h). */
#include "engine/checker/outputs.h"

#include "engine/checker/checker.h"

typedef struct {
    const Poly *formula; /* in the inputs */
    const fmpq *value;
} CheckedOutputs;

static const void *check(Arena *arena, const Premises *premises, const void *proposed,
                         size_t *count, Error *error) {
    const OutputsWitness *witness = proposed;
    const Program *program = premises->graph->program;
    Arena scratch = {0};
    Schemes schemes;
    const bool ok =
        schemes_derive(&scratch, &schemes, premises->invariant, witness->templated, error) &&
        potentials_check(schemes, witness->potentials, count, error);
    arena_clear(&scratch);
    if (!ok)
        return NULL;
    CheckedOutputs *checked = NEW(arena, CheckedOutputs, 1);
    checked->formula = witness->potentials.items[witness->potentials.count - 1].eta[0];
    checked->value = poly_evaluate(arena, checked->formula, program_start(arena, program));
    return checked;
}

static const fmpq *moment(Arena *arena, const void *checked, size_t order, Direction direction) {
    (void)arena;
    return order == 1 && direction == BOUND_UPPER ? ((const CheckedOutputs *)checked)->value : NULL;
}

static const ClosedForm *formula(Arena *arena, const void *checked, size_t order) {
    return order == 1 ? closed_of(arena, ((const CheckedOutputs *)checked)->formula) : NULL;
}

/* The locations at which one potential has a polynomial. */
static Placement placement_for(Arena *arena, const Graph *graph, const bool *templated,
                               size_t routine) {
    const Placement placement = {.graph = graph,
                                 .templated = NEW(arena, bool, graph->locations.count)};
    for (size_t l = 0; l < graph->locations.count; l++)
        placement.templated[l] = potential_has_template(graph, templated, routine, l);
    return placement;
}

static json_t *encode_potential(const Graph *graph, const bool *templated,
                                const Potential *potential) {
    json_t *weights = json_array();
    for (size_t i = 0; i < potential->weights.count; i++) {
        const Weight *weight = &potential->weights.items[i];
        json_array_append_new(weights,
                              json_pack("{sososo}", "location", encode_size(weight->location),
                                        "potential", encode_size(weight->potential), "factor",
                                        encode_poly(graph->program, weight->factor)));
    }
    Arena scratch = {0};
    const Placement own = placement_for(&scratch, graph, templated, potential->routine);
    json_t *json = json_pack("{sosososo}", "routine", encode_size(potential->routine), "eta",
                             encode_eta(&own, potential->eta), "weights", weights, "proofs",
                             encode_proofs(graph->program, potential->proofs));
    arena_clear(&scratch);
    return json;
}

static json_t *encode(const Premises *premises, const void *proposed) {
    const OutputsWitness *witness = proposed;
    json_t *templates = json_array();
    for (size_t l = 0; l < premises->graph->locations.count; l++)
        if (witness->templated[l])
            json_array_append_new(templates, json_pack("{so}", "location", encode_size(l)));
    json_t *potentials = json_array();
    for (size_t i = 0; i < witness->potentials.count; i++)
        json_array_append_new(potentials, encode_potential(premises->graph, witness->templated,
                                                           &witness->potentials.items[i]));
    return json_pack("{soso}", "templates", templates, "potentials", potentials);
}

static bool decode_weight(const Decoder *decoder, Weight *weight, const Graph *graph,
                          const json_t *json) {
    if (!decode_size(decoder, &weight->location, json, "location", graph->locations.count - 1) ||
        !decode_size(decoder, &weight->potential, json, "potential", MAX_POTENTIALS))
        return false;
    weight->factor = decode_poly(decoder, json_object_get(json, "factor"));
    return weight->factor != NULL;
}

static bool decode_potential(const Decoder *decoder, Potential *potential, const Graph *graph,
                             const bool *templated, const json_t *json) {
    if (!decode_size(decoder, &potential->routine, json, "routine", graph->routines.count))
        return false;
    const json_t *weights = json_object_get(json, "weights");
    for (size_t i = 0; i < json_array_size(weights); i++) {
        Weight weight;
        if (!decode_weight(decoder, &weight, graph, json_array_get(weights, i)))
            return false;
        LIST_PUSH(decoder->arena, &potential->weights, weight);
    }
    const Placement own = placement_for(decoder->arena, graph, templated, potential->routine);
    potential->eta = decode_eta(decoder, &own, json_object_get(json, "eta"));
    return potential->eta &&
           decode_proofs(decoder, &potential->proofs, json_object_get(json, "proofs"));
}

static const void *decode(const Decoder *decoder, const Premises *premises, const json_t *json) {
    Placement placement = {.graph = premises->graph};
    const json_t *potentials = json_object_get(json, "potentials");
    if (json_array_size(potentials) > MAX_POTENTIALS) {
        decode_refuse(decoder, "potentials");
        return NULL;
    }
    if (!decode_templates(decoder, &placement, json_object_get(json, "templates")))
        return NULL;
    OutputsWitness *witness = NEW(decoder->arena, OutputsWitness, 1);
    witness->templated = placement.templated;
    for (size_t i = 0; i < json_array_size(potentials); i++) {
        Potential potential = {0};
        if (!decode_potential(decoder, &potential, premises->graph, witness->templated,
                              json_array_get(potentials, i)))
            return NULL;
        LIST_PUSH(decoder->arena, &witness->potentials, potential);
    }
    return witness;
}

const Rule OUTPUTS_RULE = {.method = "outputs",
                           .by = "outputs",
                           .knows_calls = true,
                           .check = check,
                           .moment = moment,
                           .formula = formula,
                           .encode = encode,
                           .decode = decode};
