#include "engine/certificate/encode.h"

#include "engine/algebra/notation.h"

const char CERTIFICATE_FORMAT[] = "tailbound-certificate";
const char *const COST_NAMES[] = {"auto", "steps", "ticks"};
const char *const ORIGIN_NAMES[] = {"inferred", "annotation", "odds", "assumed"};
const char *const DIRECTION_NAMES[] = {"upper", "lower"};

json_t *encode_size(size_t value) {
    return json_integer((json_int_t)value);
}

json_t *encode_rational(const fmpq *value) {
    Arena scratch = {0};
    json_t *json = json_string_nocheck(rational_exact(&scratch, value));
    arena_clear(&scratch);
    return json;
}

json_t *encode_rationals(const fmpq *values, size_t count) {
    json_t *json = json_array();
    for (size_t i = 0; i < count; i++)
        json_array_append_new(json, encode_rational(values + i));
    return json;
}

json_t *encode_indices(Indices indices) {
    json_t *json = json_array();
    for (size_t i = 0; i < indices.count; i++)
        json_array_append_new(json, encode_size(indices.items[i]));
    return json;
}

json_t *encode_poly(const Program *program, const Poly *p) {
    Arena scratch = {0};
    json_t *json = json_object();
    fmpq *coefficient = rationals_new(&scratch, 1);
    Exponents exponents;
    for (size_t i = 0; i < poly_length(p); i++) {
        poly_term(coefficient, &exponents, p, i);
        json_object_set_new(json, monomial_text(&scratch, p->ring, &exponents, program->names),
                            encode_rational(coefficient));
    }
    arena_clear(&scratch);
    return json;
}

json_t *encode_proof(const Program *program, const Proof *proof) {
    json_t *terms = json_array();
    for (size_t i = 0; i < proof->terms.count; i++) {
        const Term *term = &proof->terms.items[i];
        json_t *json = json_array();
        json_array_append_new(json, encode_rational(term->weight));
        json_array_append_new(json, encode_indices(term->factors));
        if (term->square)
            json_array_append_new(json, encode_poly(program, term->square));
        json_array_append_new(terms, json);
    }
    return json_pack("{so}", proof->refutes ? "empty" : "sum", terms);
}

json_t *encode_proofs(const Program *program, Proofs proofs) {
    json_t *json = json_array();
    for (size_t i = 0; i < proofs.count; i++)
        json_array_append_new(json, encode_proof(program, &proofs.items[i]));
    return json;
}

static json_t *encode_fact(const Program *program, const Fact *fact) {
    Arena scratch = {0};
    json_t *json = json_pack("{ssss}", "claim", pred_text(&scratch, fact->pred, program->names),
                             "origin", ORIGIN_NAMES[fact->origin]);
    if (fact->at.line > 0)
        json_object_set_new(json, "line", encode_size(fact->at.line));
    arena_clear(&scratch);
    return json;
}

json_t *encode_facts(const Invariant *invariant) {
    const Graph *graph = invariant->graph;
    json_t *anchors = json_array();
    for (size_t l = 0; l < graph->locations.count; l++) {
        const Site *site = &invariant->sites[l];
        if (!site->anchor)
            continue;
        json_t *facts = json_array();
        for (size_t i = 0; i < site->facts.count; i++)
            json_array_append_new(facts, encode_fact(graph->program, &site->facts.items[i]));
        json_array_append_new(anchors,
                              json_pack("{soso}", "location", encode_size(l), "facts", facts));
    }
    return json_pack("{soso}", "draws", encode_indices(invariant->draws), "anchors", anchors);
}

json_t *encode_induction(const Invariant *invariant) {
    json_t *json = json_array();
    for (size_t l = 0; l < invariant->graph->locations.count; l++)
        if (invariant->sites[l].anchor)
            json_array_append_new(
                json, encode_proofs(invariant->graph->program, invariant->sites[l].proofs));
    return json;
}

json_t *encode_templates(const Placement *placement) {
    json_t *templates = json_array();
    for (size_t l = 0; l < placement->graph->locations.count; l++) {
        if (!placement->templated[l])
            continue;
        json_t *split = json_array();
        FOR_EACH_VARIABLE (v, placement->split[l])
            json_array_append_new(split, json_string(placement->graph->program->names[v]));
        json_array_append_new(templates,
                              json_pack("{soso}", "location", encode_size(l), "split", split));
    }
    return templates;
}

json_t *encode_placement(const Placement *placement, Direction direction, Cost cost) {
    return json_pack("{sssssbso}", "bound", DIRECTION_NAMES[direction], "cost", COST_NAMES[cost],
                     "plain", placement->plain, "templates", encode_templates(placement));
}

json_t *encode_eta(const Placement *placement, Component eta) {
    json_t *json = json_array();
    for (size_t l = 0; l < placement->graph->locations.count; l++)
        if (placement->templated[l])
            json_array_append_new(json, encode_poly(placement->graph->program, eta[l]));
    return json;
}
