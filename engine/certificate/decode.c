#include "engine/certificate/decode.h"

#include <stdlib.h>
#include <string.h>

/* Proofs need larger numbers and degrees than programs may have. */
enum { LONGEST_NUMBER = 1000000, HIGHEST_POWER = 10 * MAX_DEGREE };

bool decode_refuse(const Decoder *decoder, const char *field) {
    return FAIL(decoder->error, NOWHERE,
                "'%s' is missing, malformed, or does not fit the program's obligations", field);
}

static const fmpq *as_rational(const Decoder *decoder, const json_t *json, const char *field) {
    const char *text = json_string_value(json);
    /* Exponents are refused, so that a number is never larger than its text. */
    const fmpq *value =
        text && !strpbrk(text, "eE") ? rational_parse(decoder->arena, text, LONGEST_NUMBER) : NULL;
    if (!value)
        decode_refuse(decoder, field);
    return value;
}

static bool as_size(const Decoder *decoder, size_t *value, const json_t *json, const char *field,
                    size_t most) {
    *value = (size_t)json_integer_value(json);
    return (json_is_integer(json) && *value <= most) || decode_refuse(decoder, field);
}

static bool as_indices(const Decoder *decoder, Indices *indices, const json_t *json,
                       const char *field, size_t longest) {
    if (!json_is_array(json) || json_array_size(json) > longest)
        return decode_refuse(decoder, field);
    for (size_t i = 0; i < json_array_size(json); i++) {
        size_t index;
        if (!as_size(decoder, &index, json_array_get(json, i), field, SIZE_MAX / 2))
            return false;
        LIST_PUSH(decoder->arena, indices, index);
    }
    return true;
}

const fmpq *decode_rational(const Decoder *decoder, const json_t *object, const char *field) {
    return as_rational(decoder, json_object_get(object, field), field);
}

bool decode_size(const Decoder *decoder, size_t *value, const json_t *object, const char *field,
                 size_t most) {
    return as_size(decoder, value, json_object_get(object, field), field, most);
}

bool decode_indices(const Decoder *decoder, Indices *indices, const json_t *object,
                    const char *field, size_t longest) {
    return as_indices(decoder, indices, json_object_get(object, field), field, longest);
}

bool decode_choice(const Decoder *decoder, size_t *index, const json_t *object, const char *field,
                   const char *const *names, size_t count) {
    const char *text = json_string_value(json_object_get(object, field));
    for (*index = 0; text && *index < count; ++*index)
        if (strcmp(text, names[*index]) == 0)
            return true;
    return decode_refuse(decoder, field);
}

/* monomial := '1' | NAME ['^' NUMBER] ('*' NAME ['^' NUMBER])*, with names of the first `slots` */
static bool parse_monomial(Exponents *exponents, const char *const *names, size_t slots,
                           const char *text) {
    *exponents = (Exponents){{0}};
    if (strcmp(text, "1") == 0)
        return true;
    for (;; text++) {
        const size_t length = strcspn(text, "^*");
        size_t v = 0;
        while (v < slots && (strncmp(names[v], text, length) != 0 || names[v][length] != '\0'))
            v++;
        if (v == slots || exponents->of[v] > 0)
            return false;
        text += length;
        char *end = NULL;
        exponents->of[v] = *text == '^' ? strtoul(text + 1, &end, 10) : 1;
        text = end ? end : text;
        if (exponents->of[v] == 0 || exponents->of[v] > HIGHEST_POWER)
            return false;
        if (*text != '*')
            return *text == '\0';
    }
}

static const Poly *as_poly(const Decoder *decoder, const json_t *json, size_t slots) {
    Poly *p = poly_zero(decoder->arena, decoder->program->ring);
    Arena scratch = {0};
    const Decoder local = {&scratch, decoder->program, decoder->error};
    bool ok = json_is_object(json);
    const char *key;
    json_t *value;
    json_object_foreach ((json_t *)json, key, value) {
        Exponents exponents;
        const fmpq *coefficient = as_rational(&local, value, "a polynomial");
        ok = coefficient && parse_monomial(&exponents, decoder->program->names, slots, key);
        if (!ok)
            break;
        poly_push_term(p, coefficient, &exponents);
    }
    poly_finish(p);
    arena_clear(&scratch);
    return ok || decode_refuse(decoder, "a polynomial") ? p : NULL;
}

const Poly *decode_poly(const Decoder *decoder, const json_t *json) {
    return as_poly(decoder, json, decoder->program->variable_count);
}

bool decode_proof(const Decoder *decoder, Proof *proof, const json_t *json) {
    *proof = (Proof){.refutes = json_object_get(json, "empty") != NULL};
    const json_t *terms = json_object_get(json, proof->refutes ? "empty" : "sum");
    for (size_t i = 0; i < json_array_size(terms); i++) {
        const json_t *item = json_array_get(terms, i);
        const json_t *square = json_array_get(item, 2);
        Term term = {.weight = as_rational(decoder, json_array_get(item, 0), "a term")};
        if (!term.weight ||
            !as_indices(decoder, &term.factors, json_array_get(item, 1), "a term", HIGHEST_POWER))
            return false;
        term.square = square ? as_poly(decoder, square, decoder->program->ring->slots - 1) : NULL;
        if (square && !term.square)
            return false;
        LIST_PUSH(decoder->arena, &proof->terms, term);
    }
    return json_is_array(terms) || decode_refuse(decoder, "a proof");
}

bool decode_proofs(const Decoder *decoder, Proofs *proofs, const json_t *json) {
    *proofs = (Proofs){0};
    for (size_t i = 0; i < json_array_size(json); i++) {
        Proof proof;
        if (!decode_proof(decoder, &proof, json_array_get(json, i)))
            return false;
        LIST_PUSH(decoder->arena, proofs, proof);
    }
    return json_is_array(json) || decode_refuse(decoder, "proofs");
}

static bool decode_site(const Decoder *decoder, Site *site, const json_t *facts) {
    site->anchor = true;
    for (size_t i = 0; i < json_array_size(facts); i++) {
        const json_t *item = json_array_get(facts, i);
        const char *claim = json_string_value(json_object_get(item, "claim"));
        size_t origin;
        if (!decode_choice(decoder, &origin, item, "origin", ORIGIN_NAMES, COUNT_OF(ORIGIN_NAMES)))
            return false;
        if (!claim)
            return decode_refuse(decoder, "claim");
        const Fact fact = {
            program_parse_pred(decoder->arena, decoder->program, claim, decoder->error),
            (FactOrigin)origin,
            {(unsigned)json_integer_value(json_object_get(item, "line")), 0}};
        if (!fact.pred)
            return FAIL(decoder->error, NOWHERE, "the fact '%.80s' cannot be read: %s", claim,
                        decoder->error->message);
        LIST_PUSH(decoder->arena, &site->facts, fact);
    }
    return json_is_array(facts) || decode_refuse(decoder, "facts");
}

/* Reads the location of the next item of a list that must ascend. */
static bool next_location(const Decoder *decoder, size_t *location, const Graph *graph,
                          const json_t *list, size_t index) {
    const size_t least = index == 0 ? 0 : *location + 1;
    return decode_size(decoder, location, json_array_get(list, index), "location",
                       graph->locations.count - 1) &&
           (*location >= least || decode_refuse(decoder, "location"));
}

bool decode_facts(const Decoder *decoder, Invariant *invariant, const json_t *json,
                  const Graph *graph) {
    *invariant = (Invariant){.graph = graph};
    if (!decode_indices(decoder, &invariant->draws, json, "draws", MAX_STATEMENTS))
        return false;
    invariant->sites = NEW(decoder->arena, Site, invariant->graph->locations.count);
    const json_t *anchors = json_object_get(json, "anchors");
    for (size_t i = 0, l = 0; i < json_array_size(anchors); i++)
        if (!next_location(decoder, &l, invariant->graph, anchors, i) ||
            !decode_site(decoder, &invariant->sites[l],
                         json_object_get(json_array_get(anchors, i), "facts")))
            return false;
    return true;
}

bool decode_induction(const Decoder *decoder, Invariant *invariant, const json_t *json) {
    size_t used = 0;
    for (size_t l = 0; l < invariant->graph->locations.count; l++)
        if (invariant->sites[l].anchor &&
            !decode_proofs(decoder, &invariant->sites[l].proofs, json_array_get(json, used++)))
            return false;
    return used == json_array_size(json) || decode_refuse(decoder, "induction");
}

bool decode_templates(const Decoder *decoder, Placement *placement, const json_t *templates) {
    placement->templated = NEW(decoder->arena, bool, placement->graph->locations.count);
    placement->split = NEW(decoder->arena, VarSet, placement->graph->locations.count);
    for (size_t i = 0, l = 0; i < json_array_size(templates); i++) {
        if (!next_location(decoder, &l, placement->graph, templates, i))
            return false;
        placement->templated[l] = true;
        const json_t *split = json_object_get(json_array_get(templates, i), "split");
        for (size_t j = 0; j < json_array_size(split); j++) {
            const char *name = json_string_value(json_array_get(split, j));
            const size_t v = program_variable(decoder->program, name ? name : "");
            if (v == decoder->program->variable_count)
                return decode_refuse(decoder, "split");
            placement->split[l] = varset_with(placement->split[l], v);
        }
    }
    return true;
}

Component decode_eta(const Decoder *decoder, const Placement *placement, const json_t *json) {
    const Poly **eta = NEW(decoder->arena, const Poly *, placement->graph->locations.count);
    size_t used = 0;
    for (size_t l = 0; l < placement->graph->locations.count; l++) {
        if (!placement->templated[l])
            continue;
        eta[l] = decode_poly(decoder, json_array_get(json, used++));
        if (!eta[l])
            return NULL;
    }
    return used == json_array_size(json) || decode_refuse(decoder, "eta") ? eta : NULL;
}

const fmpq *decode_rationals(const Decoder *decoder, const json_t *object, const char *field,
                             size_t count, const bool *wanted) {
    const json_t *json = json_object_get(object, field);
    fmpq *values = rationals_new(decoder->arena, count);
    size_t used = 0;
    for (size_t i = 0; i < count; i++) {
        if (wanted && !wanted[i])
            continue;
        const fmpq *value = as_rational(decoder, json_array_get(json, used++), field);
        if (!value)
            return NULL;
        fmpq_set(values + i, value);
    }
    return used == json_array_size(json) || decode_refuse(decoder, field) ? values : NULL;
}
