#include "engine/certificate/verify.h"

#include "engine/algebra/notation.h"
#include "engine/certificate/decode.h"
#include "engine/proof/stopping.h"

#include <string.h>

typedef struct {
    Decoder decoder;
    Verdict *verdict;
    Knowledge knowledge;
    size_t finite_steps; /* this many moments of the number of steps are finite */
    LIST(Martingale) martingales;
    LIST(Proofs) first_proofs; /* of each martingale */
} Verifier;

static bool check_header(const json_t *certificate, Error *error) {
    const char *format = json_string_value(json_object_get(certificate, "format"));
    const json_int_t version = json_integer_value(json_object_get(certificate, "version"));
    if (!format || strcmp(format, CERTIFICATE_FORMAT) != 0 || version < 1)
        return FAIL(error, NOWHERE,
                    "this is not a tailbound certificate; 'export certificate FILE' writes one");
    return version <= CERTIFICATE_VERSION ||
           FAIL(error, NOWHERE,
                "this certificate has version %lld, and this tailbound reads up to %d; upgrade it",
                (long long)version, CERTIFICATE_VERSION);
}

static bool read_program(Decoder *decoder, const json_t *certificate) {
    const char *text = json_string_value(json_object_get(certificate, "program"));
    json_t *params = json_object_get(certificate, "params");
    if (!text || !json_is_object(params))
        return decode_refuse(decoder, text ? "params" : "program");
    Overrides overrides = {0};
    const char *name;
    json_t *value;
    json_object_foreach (params, name, value) {
        if (!json_is_string(value))
            return decode_refuse(decoder, "params");
        LIST_PUSH(decoder->arena, &overrides, (Override){name, json_string_value(value)});
    }
    decoder->program = program_parse(decoder->arena, text, overrides, decoder->error);
    return decoder->program ||
           FAIL(decoder->error, NOWHERE, "its program has an error at line %u: %s",
                decoder->error->at.line, decoder->error->message);
}

/* Notes what a checked level shows. */
static bool learn(Verifier *verifier, const Martingale *martingale) {
    const Cost cost = martingale->obligations->placement.graph->cost;
    const bool counts = cost == verifier->verdict->invariant.graph->cost;
    const fmpq *bound = martingale_bound(verifier->decoder.arena, martingale, martingale->order);
    if (martingale->direction == BOUND_UPPER) {
        if (cost == COST_STEPS && martingale->order > verifier->finite_steps)
            verifier->finite_steps = martingale->order;
        if (counts)
            moments_add_upper(&verifier->knowledge.moments, martingale->order, bound);
        return true;
    }
    if (stopping_order(martingale) > verifier->finite_steps)
        return FAIL(verifier->decoder.error, NOWHERE,
                    "the obligation of optional stopping fails for the submartingale of order %zu: "
                    "too few moments of the number of steps are proved finite",
                    martingale->order);
    if (counts)
        moments_add_lower(&verifier->knowledge.moments, martingale->order, bound);
    return true;
}

static bool check_martingale(Verifier *verifier, const json_t *json) {
    const Decoder *decoder = &verifier->decoder;
    const json_t *levels = json_object_get(json, "levels");
    Martingale martingale;
    if (!decode_placement(decoder, &martingale, &verifier->verdict->invariant, json))
        return false;
    if (json_array_size(levels) == 0 || json_array_size(levels) > MAX_ORDER)
        return decode_refuse(decoder, "levels");
    for (size_t k = 0; k < json_array_size(levels); k++) {
        const json_t *level = json_array_get(levels, k);
        const Component eta =
            decode_eta(decoder, &martingale.obligations->placement, json_object_get(level, "eta"));
        Proofs proofs;
        if (!eta || !decode_proofs(decoder, &proofs, json_object_get(level, "proofs")))
            return false;
        martingale = martingale_extend(decoder->arena, &martingale, eta);
        if (!martingale_check(&martingale, proofs, decoder->error) || !learn(verifier, &martingale))
            return false;
        verifier->verdict->obligations += proofs.count;
        if (k == 0)
            LIST_PUSH(decoder->arena, &verifier->first_proofs, proofs);
    }
    LIST_PUSH(decoder->arena, &verifier->martingales, martingale);
    return true;
}

static bool bounds_cost_above(const Verifier *verifier, const Martingale *martingale) {
    return martingale->direction == BOUND_UPPER && martingale->obligations->placement.graph->cost ==
                                                       verifier->verdict->invariant.graph->cost;
}

/* The ranges are those of the first martingale's first level. */
static bool check_differences(Verifier *verifier, const json_t *ranges) {
    const Decoder *decoder = &verifier->decoder;
    Differences *differences = NEW(decoder->arena, Differences, 1);
    if (verifier->martingales.count == 0 ||
        !bounds_cost_above(verifier, verifier->martingales.items) ||
        !differences_build(decoder->arena, differences, verifier->martingales.items,
                           verifier->first_proofs.items[0]))
        return decode_refuse(decoder, "ranges");
    verifier->knowledge.differences = differences;
    verifier->verdict->obligations += json_array_size(ranges);
    return decode_ranges(decoder, differences, ranges) &&
           differences_check(differences, decoder->error);
}

/* Accepts the claim `subject <= claim[field]`, or >=, if the proved value is as good. */
static bool accept(Verifier *verifier, const json_t *claim, Direction direction,
                   const char *subject, const fmpq *proved) {
    const Decoder *decoder = &verifier->decoder;
    const fmpq *claimed = decode_rational(decoder, claim, DIRECTION_NAMES[direction]);
    if (!claimed)
        return false;
    const bool upper = direction == BOUND_UPPER;
    const Rounding outward = upper ? ROUND_UP : ROUND_DOWN;
    const char *words =
        string_format(decoder->arena, "%s %s %s", subject,
                      upper ? "<=" : ">=", rational_decimal(decoder->arena, claimed, 6, outward));
    if (upper ? fmpq_cmp(claimed, proved) < 0 : fmpq_cmp(claimed, proved) > 0)
        return FAIL(decoder->error, NOWHERE,
                    "the obligation that the claim %s follows fails: the proofs give only %s",
                    words, rational_decimal(decoder->arena, proved, 12, outward));
    LIST_PUSH(decoder->arena, &verifier->verdict->claims, words);
    return true;
}

static bool check_formula(Verifier *verifier, const json_t *json, size_t k) {
    const Decoder *decoder = &verifier->decoder;
    const Poly *formula = decode_poly(decoder, json);
    for (size_t i = 0; formula && i < verifier->martingales.count; i++) {
        const Martingale *martingale = &verifier->martingales.items[i];
        if (!bounds_cost_above(verifier, martingale) || martingale->order < k ||
            !poly_equal(martingale->rows[k - 1][0], formula))
            continue;
        LIST_PUSH(decoder->arena, &verifier->verdict->claims,
                  string_format(decoder->arena, "E[T^%zu] <= %s for all inputs", k,
                                poly_text(decoder->arena, formula, decoder->program->names)));
        return true;
    }
    return FAIL(decoder->error, NOWHERE,
                "the obligation that the formula of order %zu is a supermartingale's value fails",
                k);
}

static bool check_tail(Verifier *verifier, const json_t *claim) {
    const Decoder *decoder = &verifier->decoder;
    const fmpq *deadline = decode_rational(decoder, claim, "deadline");
    TailWitness witness;
    if (!deadline ||
        !decode_witness(decoder, &witness, &verifier->knowledge, json_object_get(claim, "by")))
        return false;
    const char *subject =
        string_format(decoder->arena, "Pr(T >= %s)", rational_pretty(decoder->arena, deadline));
    const fmpq *bound =
        tail_check(decoder->arena, &verifier->knowledge, &witness, deadline, decoder->error);
    if (!bound)
        return FAIL(decoder->error, NOWHERE, "for %.80s, %s", subject, decoder->error->message);
    return accept(verifier, claim, BOUND_UPPER, subject, bound);
}

static bool check_claim(Verifier *verifier, const json_t *claim) {
    enum { MOMENT, CENTRAL, TAIL };
    static const char *const kinds[] = {"moment", "central", "tail"};
    const Decoder *decoder = &verifier->decoder;
    const Moments *moments = &verifier->knowledge.moments;
    size_t kind;
    size_t k;
    if (!decode_choice(decoder, &kind, claim, "kind", kinds, COUNT_OF(kinds)))
        return false;
    if (kind == TAIL)
        return check_tail(verifier, claim);
    if (!decode_size(decoder, &k, claim, "order", MAX_ORDER))
        return false;
    if (k == 0 || k > moments->order)
        return FAIL(decoder->error, NOWHERE,
                    "the obligation that a supermartingale of order %zu exists fails", k);
    const char *subject =
        k == 1
            ? "E[T]"
            : string_format(decoder->arena, kind == MOMENT ? "E[T^%zu]" : "E[(T - E[T])^%zu]", k);
    const json_t *formula = json_object_get(claim, "formula");
    if (kind == MOMENT)
        return accept(verifier, claim, BOUND_UPPER, subject, moments->upper + k) &&
               (!formula || check_formula(verifier, formula, k));
    fmpq *ends = rationals_new(decoder->arena, 2);
    moments_central(ends, ends + 1, moments, k);
    return accept(verifier, claim, BOUND_LOWER, subject, ends) &&
           accept(verifier, claim, BOUND_UPPER, subject, ends + 1);
}

static bool check_invariant(Verifier *verifier, const json_t *certificate) {
    static const char *const statuses[] = {"proved", "assumed"};
    const Decoder *decoder = &verifier->decoder;
    Verdict *verdict = verifier->verdict;
    size_t cost;
    size_t assumed;
    if (!decode_choice(decoder, &cost, certificate, "cost", COST_NAMES, COUNT_OF(COST_NAMES)) ||
        !decode_choice(decoder, &assumed, certificate, "status", statuses, COUNT_OF(statuses)) ||
        !decode_facts(decoder, &verdict->invariant, json_object_get(certificate, "invariant"),
                      (Cost)cost) ||
        !decode_induction(decoder, &verdict->invariant, json_object_get(certificate, "induction")))
        return false;
    if (!assumed && invariant_is_assumed(&verdict->invariant))
        return FAIL(decoder->error, NOWHERE,
                    "its status is 'proved', but the obligations of its assumed facts are not");
    return invariant_check(&verdict->invariant, &verdict->obligations, decoder->error);
}

bool certificate_verify(Arena *arena, Verdict *verdict, const json_t *certificate, Error *error) {
    *verdict = (Verdict){0};
    Verifier verifier = {.decoder = {arena, NULL, error},
                         .verdict = verdict,
                         .knowledge = {moments_new(arena), NULL}};
    if (!check_header(certificate, error) || !read_program(&verifier.decoder, certificate) ||
        !check_invariant(&verifier, certificate))
        return false;
    const json_t *martingales = json_object_get(certificate, "martingales");
    for (size_t i = 0; i < json_array_size(martingales); i++)
        if (!check_martingale(&verifier, json_array_get(martingales, i)))
            return false;
    const json_t *ranges = json_object_get(certificate, "ranges");
    if (ranges && !check_differences(&verifier, ranges))
        return false;
    const json_t *claims = json_object_get(certificate, "claims");
    for (size_t i = 0; i < json_array_size(claims); i++)
        if (!check_claim(&verifier, json_array_get(claims, i)))
            return false;
    return json_array_size(claims) > 0 || decode_refuse(&verifier.decoder, "claims");
}
