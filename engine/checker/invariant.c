/* The rule for invariants: facts hold on every run if they are inductive (proof/induction.h). */
#include "engine/checker/witnesses.h"
#include "engine/graph/draws.h"

/* A fact about a fresh slot would constrain the next value that is drawn into it. */
static bool facts_fit(const Invariant *invariant, Error *error) {
    const Graph *graph = invariant->graph;
    for (size_t l = 0; l < graph->locations.count; l++) {
        const Facts facts = invariant->sites[l].facts;
        for (size_t i = 0; i < facts.count; i++)
            if (varset_next(pred_variables(facts.items[i].pred), graph->program->variable_count) <
                MAX_SLOTS)
                return FAIL(error, NOWHERE, "a fact speaks of more than the program's variables");
    }
    return true;
}

/* An assumed fact is believed of the program, but is used on the graph with the draws as branches.
 */
static bool assumptions_fit(Arena *arena, const Invariant *invariant, const Graph *graph,
                            Error *error) {
    Claims assumed = {0};
    for (size_t l = 0; l < graph->locations.count; l++) {
        const Facts facts = invariant->sites[l].facts;
        for (size_t i = 0; i < facts.count; i++)
            if (facts.items[i].origin == FACT_ASSUMED)
                LIST_PUSH(arena, &assumed, (Claim){l, facts.items[i].pred, NOWHERE});
    }
    return draws_unobserved(arena, graph, invariant->draws, assumed).count ==
               invariant->draws.count ||
           FAIL(error, NOWHERE,
                "an assumed fact depends on the value of one of the 'draws' after its test");
}

static const void *check(Arena *arena, const Premises *premises, const void *witness, size_t *count,
                         Error *error) {
    Invariant *invariant = arena_copy(arena, witness, 1, sizeof(Invariant));
    invariant->graph = draws_read_as_branches(arena, premises->graph, invariant->draws);
    if (!invariant->graph) {
        error_set(error, NOWHERE, "one of the 'draws' is no test of a fresh uniform draw");
        return NULL;
    }
    const bool ok = facts_fit(invariant, error) &&
                    assumptions_fit(arena, invariant, premises->graph, error) &&
                    invariant_check(invariant, count, error);
    return ok ? invariant : NULL;
}

static json_t *encode(const Premises *premises, const void *witness) {
    Invariant invariant = *(const Invariant *)witness;
    invariant.graph = premises->graph;
    return json_pack("{soso}", "invariant", encode_facts(&invariant), "induction",
                     encode_induction(&invariant));
}

static const void *decode(const Decoder *decoder, const Premises *premises, const json_t *json) {
    Invariant *invariant = NEW(decoder->arena, Invariant, 1);
    const bool ok =
        decode_facts(decoder, invariant, json_object_get(json, "invariant"), premises->graph) &&
        decode_induction(decoder, invariant, json_object_get(json, "induction"));
    return ok ? invariant : NULL;
}

const Rule INVARIANT_RULE = {.method = "invariant",
                             .by = "invariant",
                             .self_contained = true,
                             .knows_calls = true,
                             .check = check,
                             .encode = encode,
                             .decode = decode};
