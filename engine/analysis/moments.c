/* The questions about raw and central moments. */
#include "engine/algebra/notation.h"
#include "engine/analysis/evidence.h"
#include "engine/analysis/potential.h"
#include "engine/analysis/report.h"

/* Every order has the status "timeout" until it is done. */
static json_t *blank_answer(const Study *study) {
    json_t *answer = report_new(study->invariant.graph);
    for (size_t k = 1; k <= study->problem->order; k++)
        report_append(answer, "moments",
                      json_pack("{soss}", "order", encode_size(k), "status", "timeout"));
    report_assumptions(answer, &study->invariant);
    return answer;
}

static json_t *moment_at(const json_t *answer, size_t order) {
    return json_array_get(json_object_get(answer, "moments"), order - 1);
}

static void report_missing(Arena *arena, json_t *moment, size_t order, const Attempt *attempt) {
    report_string(moment, "status", "none");
    report_string(moment, "reason",
                  attempt->order == order
                      ? attempt->reason
                      : string_format(arena, "order %zu has no bound", attempt->order));
}

static void report_formula(Study *study, json_t *moment, const Poly *formula) {
    const Program *program = study->invariant.graph->program;
    if (formula && !varset_is_empty(program_inputs(program)))
        report_string(moment, "formula", poly_text(&study->arena, formula, program->names));
}

json_t *analysis_moments(const Host *host, const Problem *problem, Error *error) {
    Study study;
    if (!study_open(&study, host, problem, false, error))
        return NULL;
    Ladder *ladder = ladder_upper(&study);
    json_t *answer = blank_answer(&study);
    for (size_t k = 1; k <= problem->order; k++) {
        if (!ladder_knows(ladder, k))
            study_publish(&study, answer);
        const Attempt *attempt = ladder_reach(ladder, k);
        json_t *moment = moment_at(answer, k);
        if (!attempt->bound) {
            report_missing(&study.arena, moment, k, attempt);
            continue;
        }
        report_string(moment, "status", report_status(&study.invariant));
        report_bound(moment, "upper", attempt->bound, ROUND_UP);
        report_size(moment, "degree", attempt->degree);
        report_string(moment, "solver", attempt->by_csdp ? "sdp" : "lp");
        json_object_set_new(moment, "reused", json_boolean(attempt->reused));
        report_formula(&study, moment, ladder_formula(ladder, k));
    }
    return study_close(&study, answer);
}

/* The k-th central moment in the inputs, where both bounds on each raw moment are one formula. */
static const Poly *central_formula(Evidence *evidence, size_t k) {
    Arena *arena = &evidence->study->arena;
    if (evidence->lower_order < k ||
        varset_is_empty(program_inputs(evidence->study->invariant.graph->program)))
        return NULL;
    const Poly *mean = ladder_formula(evidence->upper, 1);
    const Poly *shift = poly_neg(arena, mean);
    Poly *sum = poly_pow(arena, shift, k);
    for (size_t j = 1; j <= k; j++) {
        const Poly *raw = ladder_formula(evidence->upper, j);
        if (!poly_equal(raw, ladder_formula(evidence->lower, j)))
            return NULL;
        poly_add_scaled(sum, rational_binomial(arena, k, j),
                        poly_mul(arena, raw, poly_pow(arena, shift, k - j)));
    }
    return k == 1 ? mean : sum;
}

json_t *analysis_central(const Host *host, const Problem *problem, Error *error) {
    Study study;
    if (!study_open(&study, host, problem, false, error))
        return NULL;
    Evidence evidence = evidence_new(&study);
    json_t *answer = blank_answer(&study);
    fmpq *ends = rationals_new(&study.arena, 2);
    for (size_t k = 1; k <= problem->order; k++) {
        json_t *moment = moment_at(answer, k);
        if (!evidence_add_upper(&evidence)) {
            report_missing(&study.arena, moment, k, ladder_reach(evidence.upper, k));
            continue;
        }
        evidence_add_lowers(&evidence);
        moments_central(ends, ends + 1, &evidence.knowledge.moments, k);
        report_string(moment, "status", report_status(&study.invariant));
        report_bound(moment, "lower", ends, ROUND_DOWN);
        report_bound(moment, "upper", ends + 1, ROUND_UP);
        report_formula(&study, moment, central_formula(&evidence, k));
        study_publish(&study, answer);
    }
    if (evidence.gap)
        report_string(answer, "note",
                      string_format(&study.arena, "no lower bound from order %zu on: %s",
                                    evidence.lower_order + 1, evidence.gap));
    return study_close(&study, answer);
}

const Poly *const *analysis_potential(Arena *arena, const Host *host, const Problem *problem,
                                      const Graph **graph, Error *error) {
    Study *study = NEW(arena, Study, 1);
    if (!study_open(study, host, problem, false, error))
        return NULL;
    Ladder *ladder = ladder_upper(study);
    const Attempt *attempt = ladder_reach(ladder, 1);
    const Row eta = attempt->bound ? rung_eta(ladder_rung(ladder, 1)) : NULL;
    if (!eta)
        error_set(error, NOWHERE, "%s", attempt->reason);
    *graph = study->setup.graph;
    arena_adopt(arena, &study->arena);
    return eta;
}
