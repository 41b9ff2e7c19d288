#include "engine/checker/verify.h"

#include "engine/algebra/closed_text.h"
#include "engine/certificate/closed_json.h"
#include "engine/checker/bound.h"

#include <string.h>

typedef struct {
    Decoder decoder;
    Verification *verdict;
    Arguments arguments; /* all that are accepted so far, in the order of the certificate */
    MomentBounds moments;
} Verifier;

bool certificate_is_inline(ArgumentKind kind) {
    return kind == ARGUMENT_MARKOV || kind == ARGUMENT_MAJORANT || kind == ARGUMENT_EXPONENTIAL;
}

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

static bool read_subject(Verifier *verifier, const json_t *certificate) {
    Decoder *decoder = &verifier->decoder;
    Subject subject = {.text = json_string_value(json_object_get(certificate, "program"))};
    json_t *params = json_object_get(certificate, "params");
    if (!subject.text || !json_is_object(params))
        return decode_refuse(decoder, subject.text ? "params" : "program");
    const char *name;
    json_t *value;
    json_object_foreach (params, name, value) {
        if (!json_is_string(value))
            return decode_refuse(decoder, "params");
        LIST_PUSH(decoder->arena, &subject.overrides, (Override){name, json_string_value(value)});
    }
    size_t cost;
    if (!decode_choice(decoder, &cost, certificate, "cost", COST_NAMES, COUNT_OF(COST_NAMES)))
        return false;
    subject.cost = (Cost)cost;
    verifier->verdict->checker = checker_new(decoder->arena, subject, decoder->error);
    if (!verifier->verdict->checker)
        return FAIL(decoder->error, NOWHERE, "its program has an error at line %u: %s",
                    decoder->error->at.line, decoder->error->message);
    decoder->program = checker_graph(verifier->verdict->checker)->program;
    return true;
}

/* Reads a witness and hands it to the checker. NULL if either fails. */
static const Argument *check_witness(Verifier *verifier, ArgumentKind kind, Arguments uses,
                                     const json_t *json) {
    const Decoder *decoder = &verifier->decoder;
    const Checker *checker = verifier->verdict->checker;
    Premises premises;
    if (!checker_premises(&premises, checker, uses, decoder->error))
        return NULL;
    const Proposal proposal = {kind, rule_of(kind)->decode(decoder, &premises, json), uses};
    const Argument *argument =
        proposal.witness ? checker_accept(decoder->arena, checker, proposal, decoder->error) : NULL;
    if (argument)
        verifier->verdict->obligations += argument_obligations(argument);
    return argument;
}

/* The same for a witness that later ones, and the claims, may rest on. */
static bool add_witness(Verifier *verifier, ArgumentKind kind, Arguments uses, const json_t *json) {
    const Argument *argument = check_witness(verifier, kind, uses, json);
    if (argument)
        LIST_PUSH(verifier->decoder.arena, &verifier->arguments, argument);
    return argument != NULL;
}

static bool check_invariant(Verifier *verifier, const json_t *certificate) {
    static const char *const statuses[] = {"proved", "assumed"};
    const Decoder *decoder = &verifier->decoder;
    size_t assumed;
    if (!decode_choice(decoder, &assumed, certificate, "status", statuses, COUNT_OF(statuses)) ||
        !add_witness(verifier, ARGUMENT_INVARIANT, (Arguments){0}, certificate))
        return false;
    const Invariant *invariant = argument_checked(verifier->arguments.items[0], ARGUMENT_INVARIANT);
    verifier->verdict->invariant = invariant;
    return assumed || !invariant_is_assumed(invariant) ||
           FAIL(decoder->error, NOWHERE,
                "its status is 'proved', but the obligations of its assumed facts are not");
}

/* Each level may use all that stands before it, which ends with the level below. The first also
 * has the martingale's own fields. */
static bool check_martingale(Verifier *verifier, json_t *martingale) {
    const json_t *levels = json_object_get(martingale, "levels");
    if (json_array_size(levels) == 0 || json_array_size(levels) > MAX_ORDER)
        return decode_refuse(&verifier->decoder, "levels");
    if (!json_object_get(martingale, "templates"))
        return decode_refuse(&verifier->decoder, "templates");
    bool ok = true;
    for (size_t k = 0; ok && k < json_array_size(levels); k++) {
        json_t *level = k == 0 ? json_copy(martingale) : json_object();
        json_object_update(level, json_array_get(levels, k));
        ok = add_witness(verifier, ARGUMENT_MARTINGALE, verifier->arguments, level);
        json_decref(level);
    }
    return ok;
}

/* The ranges are those of the first martingale's first level, which follows the invariant. */
static bool check_ranges(Verifier *verifier, const json_t *certificate) {
    Arguments uses = verifier->arguments;
    uses.count = FLINT_MIN(uses.count, 2);
    return !json_object_get(certificate, "ranges") ||
           add_witness(verifier, ARGUMENT_RANGES, uses, certificate);
}

static bool decode_method(const Decoder *decoder, ArgumentKind *kind, const json_t *json) {
    const char *names[ARGUMENT_KIND_COUNT];
    for (size_t i = 0; i < ARGUMENT_KIND_COUNT; i++)
        names[i] = rule_of((ArgumentKind)i)->method;
    size_t index;
    if (!decode_choice(decoder, &index, json, "method", names, COUNT_OF(names)))
        return false;
    *kind = (ArgumentKind)index;
    return true;
}

/* An item of "arguments" uses the invariant, and the earlier arguments that it lists. The
 * certificate's status speaks of one invariant, so there can be no other. */
static bool check_argument(Verifier *verifier, const json_t *json) {
    const Decoder *decoder = &verifier->decoder;
    ArgumentKind kind;
    Indices indices = {0};
    if (!decode_method(decoder, &kind, json) ||
        !decode_indices(decoder, &indices, json, "uses", verifier->arguments.count))
        return false;
    if (kind == ARGUMENT_INVARIANT)
        return decode_refuse(decoder, "method");
    Arguments uses = {0};
    LIST_PUSH(decoder->arena, &uses, verifier->arguments.items[0]);
    for (size_t i = 0; i < indices.count; i++) {
        if (indices.items[i] >= verifier->arguments.count)
            return decode_refuse(decoder, "uses");
        LIST_PUSH(decoder->arena, &uses, verifier->arguments.items[indices.items[i]]);
    }
    return add_witness(verifier, kind, uses, json);
}

/* Accepts the claim `subject <= claim["upper"]`, or >= "lower", if the proved bound is as good. */
static bool accept(Verifier *verifier, const json_t *claim, Direction direction,
                   const char *subject, const Bound *proved) {
    const Decoder *decoder = &verifier->decoder;
    const fmpq *claimed = decode_rational(decoder, claim, DIRECTION_NAMES[direction]);
    if (!claimed)
        return false;
    const bool upper = direction == BOUND_UPPER;
    const Rounding outward = upper ? ROUND_UP : ROUND_DOWN;
    const char *words =
        string_format(decoder->arena, "%s %s %s", subject,
                      upper ? "<=" : ">=", rational_decimal(decoder->arena, claimed, 6, outward));
    if (!proved)
        return FAIL(decoder->error, NOWHERE,
                    "the obligation that the claim %s follows fails: it is not proved", words);
    const int excess = fmpq_cmp(claimed, bound_value(proved));
    if (upper ? excess < 0 : excess > 0)
        return FAIL(decoder->error, NOWHERE,
                    "the obligation that the claim %s follows fails: the proofs give only %s",
                    words, rational_decimal(decoder->arena, bound_value(proved), 12, outward));
    LIST_PUSH(decoder->arena, &verifier->verdict->claims, words);
    return true;
}

static bool check_formula(Verifier *verifier, const json_t *json, size_t k) {
    const Decoder *decoder = &verifier->decoder;
    const ClosedForm *claimed = decode_closed(decoder, json);
    for (size_t i = 0; claimed && i < verifier->arguments.count; i++) {
        const ClosedForm *proved = bound_formula(decoder->arena, verifier->arguments.items[i], k);
        if (!proved || !closed_equal(proved, claimed))
            continue;
        LIST_PUSH(decoder->arena, &verifier->verdict->claims,
                  string_format(decoder->arena, "%s <= %s for all inputs",
                                moment_name(decoder->arena, k),
                                closed_text(decoder->arena, claimed, decoder->program->names)));
        return true;
    }
    return FAIL(decoder->error, NOWHERE,
                "the obligation that the formula of order %zu is a supermartingale's value fails",
                k);
}

static bool check_moment(Verifier *verifier, const json_t *claim, bool central) {
    const Decoder *decoder = &verifier->decoder;
    const MomentBounds *moments = &verifier->moments;
    size_t k;
    if (!decode_size(decoder, &k, claim, "order", MAX_ORDER))
        return false;
    if (k == 0 || k > moments->order)
        return FAIL(decoder->error, NOWHERE,
                    "the obligation that a supermartingale of order %zu exists fails", k);
    const char *subject = central && k > 1 ? string_format(decoder->arena, "E[(T - E[T])^%zu]", k)
                                           : moment_name(decoder->arena, k);
    if (central)
        return accept(verifier, claim, BOUND_LOWER, subject,
                      bound_central(decoder->arena, moments, k, BOUND_LOWER)) &&
               accept(verifier, claim, BOUND_UPPER, subject,
                      bound_central(decoder->arena, moments, k, BOUND_UPPER));
    const json_t *formula = json_object_get(claim, "formula");
    return accept(verifier, claim, BOUND_UPPER, subject, moments->upper[k]) &&
           (!formula || check_formula(verifier, formula, k));
}

/* What a claim about a tail may rest on: the witness in its field "by", which is for the claim's
 * deadline and may use all the arguments; or else those arguments themselves. */
static bool find_grounds(Verifier *verifier, Arguments *grounds, const json_t *claim) {
    const Decoder *decoder = &verifier->decoder;
    json_t *by = json_object_get(claim, "by");
    ArgumentKind kind;
    if (!decode_method(decoder, &kind, by))
        return false;
    if (!certificate_is_inline(kind)) {
        *grounds = verifier->arguments;
        return true;
    }
    json_t *witness = json_copy(by);
    json_object_set(witness, "deadline", json_object_get(claim, "deadline"));
    const Argument *argument = check_witness(verifier, kind, verifier->arguments, witness);
    json_decref(witness);
    if (argument)
        LIST_PUSH(decoder->arena, grounds, argument);
    return argument != NULL;
}

static bool check_tail(Verifier *verifier, const json_t *claim) {
    const Decoder *decoder = &verifier->decoder;
    Arena *arena = decoder->arena;
    const fmpq *deadline = decode_rational(decoder, claim, "deadline");
    if (!deadline)
        return false;
    const char *subject = string_format(arena, "Pr(T >= %s)", rational_pretty(arena, deadline));
    Arguments grounds = {0};
    if (!find_grounds(verifier, &grounds, claim))
        return FAIL(decoder->error, NOWHERE, "for %.80s, %s", subject, decoder->error->message);
    return accept(verifier, claim, BOUND_UPPER, subject,
                  bound_tail(arena, grounds, deadline, BOUND_UPPER));
}

static bool check_least_tail(Verifier *verifier, const json_t *claim) {
    Arena *arena = verifier->decoder.arena;
    const fmpq *deadline = decode_rational(&verifier->decoder, claim, "deadline");
    return deadline && accept(verifier, claim, BOUND_LOWER,
                              string_format(arena, "under the worst scheduler, Pr(T >= %s)",
                                            rational_pretty(arena, deadline)),
                              bound_tail(arena, verifier->arguments, deadline, BOUND_LOWER));
}

static bool check_cvar(Verifier *verifier, const json_t *claim) {
    const Decoder *decoder = &verifier->decoder;
    CvarTerms terms = {.probability = decode_rational(decoder, claim, "probability"),
                       .threshold = decode_rational(decoder, claim, "threshold"),
                       .horizon = decode_rational(decoder, claim, "horizon")};
    if (!terms.probability || !terms.threshold || !terms.horizon ||
        !decode_size(decoder, &terms.order, claim, "order", MAX_ORDER))
        return false;
    const char *subject = string_format(decoder->arena, "the mean of the worst %s of runs",
                                        rational_pretty(decoder->arena, terms.probability));
    return accept(verifier, claim, BOUND_UPPER, subject,
                  bound_cvar(decoder->arena, verifier->arguments, terms));
}

static bool check_claim(Verifier *verifier, const json_t *claim) {
    enum { MOMENT, CENTRAL, TAIL, LEAST_TAIL, CVAR };
    static const char *const kinds[] = {"moment", "central", "tail", "least tail", "cvar"};
    size_t kind;
    if (!decode_choice(&verifier->decoder, &kind, claim, "kind", kinds, COUNT_OF(kinds)))
        return false;
    switch (kind) {
    case TAIL:
        return check_tail(verifier, claim);
    case LEAST_TAIL:
        return check_least_tail(verifier, claim);
    case CVAR:
        return check_cvar(verifier, claim);
    default:
        return check_moment(verifier, claim, kind == CENTRAL);
    }
}

/* The moments help each other up to the highest order that a claim speaks of. */
static size_t highest_order(const json_t *claims) {
    size_t highest = 0;
    for (size_t i = 0; i < json_array_size(claims); i++) {
        const json_t *order = json_object_get(json_array_get(claims, i), "order");
        highest = FLINT_MAX(highest, FLINT_MIN((size_t)json_integer_value(order), MAX_ORDER));
    }
    return highest;
}

bool certificate_verify(Arena *arena, Verification *verdict, const json_t *certificate,
                        Error *error) {
    *verdict = (Verification){0};
    Verifier verifier = {.decoder = {arena, NULL, error}, .verdict = verdict};
    if (!check_header(certificate, error) || !read_subject(&verifier, certificate) ||
        !check_invariant(&verifier, certificate))
        return false;
    const json_t *martingales = json_object_get(certificate, "martingales");
    for (size_t i = 0; i < json_array_size(martingales); i++)
        if (!check_martingale(&verifier, json_array_get(martingales, i)))
            return false;
    if (!check_ranges(&verifier, certificate))
        return false;
    const json_t *arguments = json_object_get(certificate, "arguments");
    for (size_t i = 0; i < json_array_size(arguments); i++)
        if (!check_argument(&verifier, json_array_get(arguments, i)))
            return false;
    const json_t *claims = json_object_get(certificate, "claims");
    verifier.moments = bound_moments(arena, verifier.arguments, highest_order(claims));
    for (size_t i = 0; i < json_array_size(claims); i++)
        if (!check_claim(&verifier, json_array_get(claims, i)))
            return false;
    return json_array_size(claims) > 0 || decode_refuse(&verifier.decoder, "claims");
}
