/* Writes a certificate, and reads one back. */
#include "engine/algebra/notation.h"
#include "engine/analysis/formulas.h"
#include "engine/analysis/gather.h"
#include "engine/analysis/record.h"
#include "engine/analysis/report.h"
#include "engine/analysis/tails.h"
#include "engine/certificate/closed_json.h"
#include "engine/checker/verify.h"
#include "engine/checker/witnesses.h"

/* A certificate in the making. */
typedef struct {
    Arena *arena;
    Evidence *evidence;
    json_t *claims;
    Arguments needed;  /* by the claims, each after all that it uses */
    Arguments written; /* in the order in which `verify` will number them */
} Writer;

static void need(Writer *writer, Arguments arguments) {
    for (size_t i = 0; i < arguments.count; i++)
        arguments_add(writer->arena, &writer->needed, arguments.items[i]);
}

/* The witness with its "method". */
static json_t *encode_argument(const Argument *argument) {
    const Rule *rule = rule_of(argument_kind(argument));
    json_t *json = json_pack("{ss}", "method", rule->method);
    json_object_update_new(json,
                           rule->encode(argument_premises(argument), argument_witness(argument)));
    return json;
}

static void claim_moments(Writer *writer, bool central) {
    Arena *arena = writer->arena;
    Evidence *evidence = writer->evidence;
    const Program *program = evidence->workspace->setup.graph->program;
    const MomentBounds moments =
        bound_moments(arena, evidence->arguments, evidence->workspace->problem->order);
    for (size_t k = 1; k <= moments.order; k++) {
        json_t *claim = json_pack("{sssoso}", "kind", "moment", "order", encode_size(k), "upper",
                                  encode_rational(bound_value(moments.upper[k])));
        arguments_add(arena, &writer->needed, bound_argument(moments.upper[k]));
        const Argument *general = formulas_best(evidence->arguments, k);
        if (general) {
            json_object_set_new(claim, "formula",
                                encode_closed(program, bound_formula(arena, general, k)));
            arguments_add(arena, &writer->needed, general);
        }
        json_array_append_new(writer->claims, claim);
    }
    if (central)
        need(writer, evidence_behind(arena, &moments));
    for (size_t k = 1; central && k <= moments.order; k++)
        json_array_append_new(
            writer->claims,
            json_pack(
                "{sssososo}", "kind", "central", "order", encode_size(k), "lower",
                encode_rational(bound_value(bound_central(arena, &moments, k, BOUND_LOWER))),
                "upper",
                encode_rational(bound_value(bound_central(arena, &moments, k, BOUND_UPPER)))));
}

static void claim_tail(Writer *writer, const fmpq *deadline, const fmpq *probability) {
    Arena *arena = writer->arena;
    const Bound *bound = bound_tail(arena, writer->evidence->arguments, deadline, BOUND_UPPER);
    if (!bound)
        return;
    const Argument *argument = bound_argument(bound);
    const fmpq *upper = report_probability(arena, bound, BOUND_UPPER);
    if (probability && fmpq_cmp(probability, upper) < 0)
        upper = probability;
    json_t *by;
    if (certificate_is_inline(argument_kind(argument))) {
        need(writer, argument_premises(argument)->uses);
        by = encode_argument(argument);
    } else {
        arguments_add(arena, &writer->needed, argument);
        by = json_pack("{ss}", "method", rule_of(argument_kind(argument))->method);
    }
    json_array_append_new(writer->claims, json_pack("{sssososo}", "kind", "tail", "deadline",
                                                    encode_rational(deadline), "upper",
                                                    encode_rational(upper), "by", by));
}

static void claim_least_tail(Writer *writer, const fmpq *deadline) {
    const Bound *bound =
        bound_tail(writer->arena, writer->evidence->arguments, deadline, BOUND_LOWER);
    if (!bound || fmpq_is_zero(bound_value(bound)))
        return;
    arguments_add(writer->arena, &writer->needed, bound_argument(bound));
    json_array_append_new(
        writer->claims,
        json_pack("{sssoso}", "kind", "least tail", "deadline", encode_rational(deadline), "lower",
                  encode_rational(report_probability(writer->arena, bound, BOUND_LOWER))));
}

/* That no earlier deadline holds is a lower bound on the tail just before it. */
static void claim_deadline(Writer *writer, const Query *query) {
    Arena *arena = writer->arena;
    const Evidence *evidence = writer->evidence;
    const Bound *upper = gather_answer(arena, evidence->arguments, query, BOUND_UPPER);
    const Bound *lower = gather_answer(arena, evidence->arguments, query, BOUND_LOWER);
    const fmpq *unit = graph_cost_unit(arena, evidence->workspace->setup.graph);
    if (upper)
        claim_tail(writer, bound_value(upper), query->probability);
    if (lower)
        claim_least_tail(writer,
                         unit ? rational_sub(arena, bound_value(lower), unit) : bound_value(lower));
}

static void claim_cvar(Writer *writer, const fmpq *probability) {
    const CvarTerms terms = gather_cvar(writer->evidence, probability);
    const Bound *bound = bound_cvar(writer->arena, writer->evidence->arguments, terms);
    if (!bound)
        return;
    /* The tail is read at many points, so any argument may count, unless a table does as well. */
    const Arguments enclosures =
        evidence_of_stage(writer->arena, writer->evidence->arguments, STAGE_ENCLOSURE);
    const Bound *enclosed = bound_cvar(writer->arena, enclosures, terms);
    const bool suffice = enclosed && fmpq_cmp(bound_value(enclosed), bound_value(bound)) <= 0;
    need(writer, suffice ? enclosures : writer->evidence->arguments);
    json_array_append_new(writer->claims, json_pack("{sssososososo}", "kind", "cvar", "probability",
                                                    encode_rational(probability), "upper",
                                                    encode_rational(bound_value(bound)),
                                                    "threshold", encode_rational(terms.threshold),
                                                    "horizon", encode_rational(terms.horizon),
                                                    "order", encode_size(terms.order)));
}

/* Each question gathers evidence of its own, so that its claim is the answer that was given. */
static void add_claims(Writer *writer, Workspace *workspace, const Extras *extras) {
    const size_t order = workspace->problem->order;
    *writer->evidence = evidence_new(workspace);
    need(writer, writer->evidence->arguments);
    gather(writer->evidence,
           &(Query){.kind = extras->central ? QUERY_CENTRAL : QUERY_MOMENTS, .order = order});
    claim_moments(writer, extras->central);
    for (size_t i = 0; i < extras->deadlines.count; i++) {
        const Query query = {QUERY_TAIL, order, .deadline = extras->deadlines.items[i]};
        *writer->evidence = evidence_new(workspace);
        gather(writer->evidence, &query);
        claim_tail(writer, query.deadline, NULL);
        claim_least_tail(writer, query.deadline);
    }
    for (size_t i = 0; i < extras->probabilities.count; i++) {
        const Query query = {QUERY_DEADLINE, order, .probability = extras->probabilities.items[i]};
        *writer->evidence = evidence_new(workspace);
        gather(writer->evidence, &query);
        claim_deadline(writer, &query);
    }
    for (size_t i = 0; i < extras->fractions.count; i++) {
        *writer->evidence = evidence_new(workspace);
        claim_cvar(writer, extras->fractions.items[i]);
    }
}

static const CheckedLevel *level_of(const Argument *argument) {
    return argument_checked(argument, ARGUMENT_MARTINGALE);
}

/* Whether the argument is a level that no needed level stands on. */
static bool is_top_level(const Writer *writer, const Argument *argument) {
    for (size_t i = 0; i < writer->needed.count; i++)
        if (level_of(writer->needed.items[i]) &&
            level_of(writer->needed.items[i])->below == argument)
            return false;
    return level_of(argument) != NULL;
}

/* The martingale's own fields are those of its first level, less the level's. */
static json_t *encode_martingale(Writer *writer, const Argument *top) {
    json_t *martingale = NULL;
    json_t *levels = json_array();
    for (size_t k = 1; k <= level_of(top)->martingale.order; k++) {
        const Argument *argument = level_argument_at(top, k);
        json_t *level =
            MARTINGALE_RULE.encode(argument_premises(argument), argument_witness(argument));
        if (k == 1) {
            martingale = level;
            level = json_copy(martingale);
            static const char *const shared[] = {"bound", "cost", "plain", "templates"};
            for (size_t i = 0; i < COUNT_OF(shared); i++)
                json_object_del(level, shared[i]);
            const char *key;
            json_t *value;
            json_object_foreach (level, key, value)
                json_object_del(martingale, key);
        }
        json_array_append_new(levels, level);
        LIST_PUSH(writer->arena, &writer->written, argument);
    }
    json_object_set_new(martingale, "levels", levels);
    return martingale;
}

/* The ranges speak of the first martingale. The submartingales come last, since they rest on the
 * moments of the steps. */
static json_t *encode_martingales(Writer *writer, const Argument *ranges) {
    enum { RANGED, UPPER, LOWER };
    const Argument *ranged =
        ranges ? arguments_last(argument_premises(ranges)->uses, ARGUMENT_MARTINGALE) : NULL;
    json_t *martingales = json_array();
    for (int pass = RANGED; pass <= LOWER; pass++) {
        for (size_t i = 0; i < writer->needed.count; i++) {
            const Argument *top = writer->needed.items[i];
            if (!is_top_level(writer, top))
                continue;
            int turn = level_of(top)->martingale.direction == BOUND_UPPER ? UPPER : LOWER;
            if (level_argument_at(top, 1) == ranged)
                turn = RANGED;
            if (turn == pass)
                json_array_append_new(martingales, encode_martingale(writer, top));
        }
    }
    return martingales;
}

static json_t *encode_other_arguments(Writer *writer) {
    json_t *list = json_array();
    for (size_t i = 0; i < writer->needed.count; i++) {
        const Argument *argument = writer->needed.items[i];
        if (arguments_index(writer->written, argument) < writer->written.count)
            continue;
        const Arguments uses = argument_premises(argument)->uses;
        Indices indices = {0};
        for (size_t u = 0; u < uses.count; u++)
            if (argument_kind(uses.items[u]) != ARGUMENT_INVARIANT)
                LIST_PUSH(writer->arena, &indices, arguments_index(writer->written, uses.items[u]));
        json_t *json = encode_argument(argument);
        json_object_set_new(json, "uses", encode_indices(indices));
        json_array_append_new(list, json);
        LIST_PUSH(writer->arena, &writer->written, argument);
    }
    return list;
}

/* Adds a witness whose fields stand at the top of the certificate. */
static void add_at_top(Writer *writer, json_t *certificate, const Argument *argument) {
    const Rule *rule = rule_of(argument_kind(argument));
    json_object_update_new(certificate,
                           rule->encode(argument_premises(argument), argument_witness(argument)));
    LIST_PUSH(writer->arena, &writer->written, argument);
}

static json_t *assemble(Writer *writer, const Workspace *workspace) {
    const Subject *subject = checker_subject(workspace->checker);
    json_t *params = json_object();
    for (size_t i = 0; i < subject->overrides.count; i++)
        report_string(params, subject->overrides.items[i].name, subject->overrides.items[i].value);
    json_t *certificate =
        json_pack("{sssisssosssssO}", "format", CERTIFICATE_FORMAT, "version", CERTIFICATE_VERSION,
                  "program", subject->text, "params", params, "cost", COST_NAMES[subject->cost],
                  "status", report_status(&workspace->invariant), "claims", writer->claims);
    const Argument *ranges = arguments_last(writer->needed, ARGUMENT_RANGES);
    add_at_top(writer, certificate, workspace->facts);
    json_object_set_new(certificate, "martingales", encode_martingales(writer, ranges));
    if (ranges)
        add_at_top(writer, certificate, ranges);
    json_object_set_new(certificate, "arguments", encode_other_arguments(writer));
    return certificate;
}

/* A field a line, and so each item of a list. Deeper levels would drown in indentation. */
static const char *lay_out(Arena *arena, json_t *certificate) {
    Text text = {.arena = arena};
    const char *key;
    json_t *value;
    json_object_foreach (certificate, key, value) {
        text_printf(&text, "%s\n \"%s\": ", text.length ? "," : "{", key);
        if (json_array_size(value) == 0) {
            record_add_json(&text, value);
            continue;
        }
        for (size_t i = 0; i < json_array_size(value); i++) {
            text_add(&text, i == 0 ? "[\n  " : ",\n  ");
            record_add_json(&text, json_array_get(value, i));
        }
        text_add(&text, "\n ]");
    }
    text_add(&text, "\n}\n");
    return text.bytes;
}

json_t *analysis_certificate(const Host *host, const Problem *problem, const Extras *extras,
                             Error *error) {
    Workspace workspace;
    if (!workspace_open(&workspace, host, problem, false, error))
        return NULL;
    Evidence evidence;
    Writer writer = {.arena = &workspace.arena, .evidence = &evidence, .claims = json_array()};
    add_claims(&writer, &workspace, extras);
    json_t *certificate = json_array_size(writer.claims) > 0 ? assemble(&writer, &workspace) : NULL;
    json_decref(writer.claims);
    json_t *answer = NULL;
    Verification verdict;
    workspace_progress(&workspace, "checking");
    if (!certificate) {
        error_set(error, NOWHERE, "there is no bound to certify; 'why' says what to try");
    } else if (certificate_verify(&workspace.arena, &verdict, certificate, error)) {
        answer = report_new(workspace.setup.graph);
        workspace_set_status(&workspace, answer);
        report_string(answer, "text", lay_out(&workspace.arena, certificate));
    }
    json_decref(certificate);
    return workspace_close(&workspace, answer);
}

/* What the claims are about: the program, its params, and its inputs with their range. */
static void report_subject(Arena *arena, json_t *answer, const Checker *checker) {
    const Program *program = checker_graph(checker)->program;
    report_string(answer, "cost", COST_NAMES[checker_subject(checker)->cost]);
    report_string(answer, "program", checker_subject(checker)->text);
    json_object_set_new(answer, "params", json_array());
    json_object_set_new(answer, "inputs", json_array());
    for (size_t i = 0; i < program->declarations.count; i++) {
        const Declaration *declaration = &program->declarations.items[i];
        json_t *json = json_pack("{ssss}", "name", declaration->name, "value",
                                 rational_pretty(arena, declaration->value));
        if (declaration->where) {
            json_object_set_new(json, "integer", json_boolean(declaration->integer));
            report_string(json, "where", pred_text(arena, declaration->where, program->names));
        }
        report_append(answer, declaration->where ? "inputs" : "params", json);
    }
}

json_t *analysis_verify(const char *text, Error *error) {
    json_error_t problem;
    json_t *certificate = json_loads(text, JSON_REJECT_DUPLICATES, &problem);
    if (!certificate) {
        error_set(error, NOWHERE, "it is not valid JSON, from line %d on; export it again",
                  problem.line);
        return NULL;
    }
    Arena arena = {0};
    Verification verdict;
    json_t *answer = NULL;
    if (certificate_verify(&arena, &verdict, certificate, error)) {
        answer = json_pack("{ssso}", "status", report_status(verdict.invariant), "obligations",
                           encode_size(verdict.obligations));
        report_subject(&arena, answer, verdict.checker);
        for (size_t i = 0; i < verdict.claims.count; i++)
            report_append(answer, "claims", json_string(verdict.claims.items[i]));
        report_assumptions(answer, verdict.invariant);
    }
    arena_clear(&arena);
    json_decref(certificate);
    return answer;
}
