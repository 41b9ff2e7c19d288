/* Writes a certificate, and reads one back. */
#include "engine/analysis/evidence.h"
#include "engine/analysis/record.h"
#include "engine/analysis/report.h"
#include "engine/certificate/verify.h"

static void claim_moments(json_t *certificate, Evidence *evidence, bool central) {
    Workspace *workspace = evidence->workspace;
    const Program *program = workspace->invariant.graph->program;
    const Moments *moments = &evidence->knowledge.moments;
    for (size_t k = 1; k <= moments->order; k++) {
        json_t *claim = json_pack("{sssoso}", "kind", "moment", "order", encode_size(k), "upper",
                                  encode_rational(moments->upper + k));
        if (!varset_is_empty(program_inputs(program)))
            json_object_set_new(claim, "formula",
                                encode_poly(program, synthesis_formula(evidence->upper, k)));
        report_append(certificate, "claims", claim);
    }
    fmpq *ends = rationals_new(&workspace->arena, 2);
    for (size_t k = 1; central && k <= moments->order; k++) {
        moments_central(ends, ends + 1, moments, k);
        report_append(certificate, "claims",
                      json_pack("{sssososo}", "kind", "central", "order", encode_size(k), "lower",
                                encode_rational(ends), "upper", encode_rational(ends + 1)));
    }
}

static void claim_tail(json_t *certificate, const Evidence *evidence, Query query) {
    Estimate estimates[TAIL_METHODS];
    const Estimate *best = evidence_answer(&evidence->workspace->arena, estimates,
                                           evidence_estimator(evidence), query);
    if (best->witness.method == TAIL_EXPONENTIAL)
        json_object_set_new(certificate, "ranges", encode_ranges(evidence->knowledge.differences));
    report_append(certificate, "claims",
                  json_pack("{sssososo}", "kind", "tail", "deadline",
                            encode_rational(best->deadline), "upper", encode_rational(best->bound),
                            "by", encode_witness(&evidence->knowledge, &best->witness)));
}

/* The ranges speak of the first martingale. The submartingales come last, since they rest on the
 * moments of the steps. */
static json_t *encode_martingales(const Evidence *evidence) {
    json_t *martingales = json_array();
    size_t needs = 0;
    for (size_t k = 1; k <= evidence->lower_order; k++)
        needs = FLINT_MAX(needs, synthesis_reach(evidence->lower, k)->needs);
    Synthesis *steps = evidence->lower->steps;
    const size_t order = evidence->knowledge.moments.order;
    const size_t height = needs > 0 ? synthesis_highest_order(steps, needs) : 0;
    if (evidence->exponential_base && evidence->exponential_base != evidence->upper)
        synthesis_export(martingales, evidence->exponential_base, 1);
    synthesis_export(martingales, evidence->upper,
                     steps == evidence->upper ? FLINT_MAX(order, height) : order);
    if (steps != evidence->upper)
        synthesis_export(martingales, steps, height);
    synthesis_export(martingales, evidence->lower, evidence->lower_order);
    return martingales;
}

static json_t *assemble(Evidence *evidence, const Extras *extras) {
    Workspace *workspace = evidence->workspace;
    const Problem *problem = workspace->problem;
    if (extras->central)
        evidence_add_lowers(evidence);
    if (extras->deadlines.count + extras->probabilities.count > 0)
        evidence_complete(evidence);
    json_t *params = json_object();
    for (size_t i = 0; i < problem->overrides.count; i++)
        report_string(params, problem->overrides.items[i].name, problem->overrides.items[i].value);
    json_t *certificate = json_pack("{sssisssossss}", "format", CERTIFICATE_FORMAT, "version",
                                    CERTIFICATE_VERSION, "program", problem->text, "params", params,
                                    "cost", COST_NAMES[workspace->invariant.graph->cost], "status",
                                    report_status(&workspace->invariant));
    claim_moments(certificate, evidence, extras->central);
    for (size_t i = 0; i < extras->deadlines.count; i++)
        claim_tail(certificate, evidence, (Query){.deadline = extras->deadlines.items[i]});
    for (size_t i = 0; i < extras->probabilities.count; i++)
        claim_tail(certificate, evidence, (Query){.probability = extras->probabilities.items[i]});
    json_object_set(certificate, "invariant",
                    record_part(&workspace->arena, workspace->record, WORKSPACE_FACTS));
    json_object_set(certificate, "induction",
                    record_part(&workspace->arena, workspace->record, WORKSPACE_INDUCTION));
    json_object_set_new(certificate, "martingales", encode_martingales(evidence));
    return certificate;
}

/* A field a line, and so each item of a list. Deeper levels would drown in indentation. */
static const char *lay_out(Arena *arena, json_t *certificate) {
    Text text = {.arena = arena};
    const char *key;
    json_t *value;
    json_object_foreach (certificate, key, value) {
        const size_t count = json_array_size(value);
        text_printf(&text, "%s\n \"%s\": %s", text.length ? "," : "{", key, count ? "[" : "");
        for (size_t i = 0; i < FLINT_MAX(count, 1); i++) {
            text_add(&text, count == 0 ? "" : i == 0 ? "\n  " : ",\n  ");
            record_add_json(&text, count ? json_array_get(value, i) : value);
        }
        text_add(&text, count ? "\n ]" : "");
    }
    text_add(&text, "\n}\n");
    return text.bytes;
}

json_t *analysis_certificate(const Host *host, const Problem *problem, const Extras *extras,
                             Error *error) {
    Workspace workspace;
    if (!workspace_open(&workspace, host, problem, false, error))
        return NULL;
    Evidence evidence = evidence_new(&workspace);
    if (evidence_add_uppers(&evidence) == 0) {
        error_set(error, NOWHERE, "there is no bound to certify; 'why' says what to try");
        return workspace_close(&workspace, NULL);
    }
    json_t *certificate = assemble(&evidence, extras);
    json_t *answer = NULL;
    Verdict verdict;
    host->progress(host->context, "checking");
    if (certificate_verify(&workspace.arena, &verdict, certificate, error)) {
        answer = report_new(workspace.invariant.graph);
        workspace_set_status(&workspace, answer);
        report_string(answer, "text", lay_out(&workspace.arena, certificate));
    }
    json_decref(certificate);
    return workspace_close(&workspace, answer);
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
    Verdict verdict;
    json_t *answer = NULL;
    if (certificate_verify(&arena, &verdict, certificate, error)) {
        answer = json_pack("{ssssso}", "status", report_status(&verdict.invariant), "cost",
                           COST_NAMES[verdict.invariant.graph->cost], "obligations",
                           encode_size(verdict.obligations));
        for (size_t i = 0; i < verdict.claims.count; i++)
            report_append(answer, "claims", json_string(verdict.claims.items[i]));
        report_assumptions(answer, &verdict.invariant);
    }
    arena_clear(&arena);
    json_decref(certificate);
    return answer;
}
