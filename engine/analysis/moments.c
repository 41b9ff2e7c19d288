/* The questions about raw and central moments. */
#include "engine/algebra/notation.h"
#include "engine/analysis/evidence.h"
#include "engine/analysis/potential.h"
#include "engine/analysis/report.h"

/* Every order has the status "timeout" until it is done. */
static json_t *blank_answer(const Workspace *workspace) {
    json_t *answer = report_new(workspace->invariant.graph);
    for (size_t k = 1; k <= workspace->problem->order; k++)
        report_append(answer, "moments",
                      json_pack("{soss}", "order", encode_size(k), "status", "timeout"));
    report_assumptions(answer, &workspace->invariant);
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

static void report_formula(Workspace *workspace, json_t *moment, const Poly *formula) {
    const Program *program = workspace->invariant.graph->program;
    if (formula && !varset_is_empty(program_inputs(program)))
        report_string(moment, "formula", poly_text(&workspace->arena, formula, program->names));
}

json_t *analysis_moments(const Host *host, const Problem *problem, Error *error) {
    Workspace workspace;
    if (!workspace_open(&workspace, host, problem, false, error))
        return NULL;
    Synthesis *synthesis = synthesis_upper(&workspace);
    json_t *answer = blank_answer(&workspace);
    for (size_t k = 1; k <= problem->order; k++) {
        if (!synthesis_knows(synthesis, k))
            workspace_publish(&workspace, answer);
        const Attempt *attempt = synthesis_reach(synthesis, k);
        json_t *moment = moment_at(answer, k);
        if (!attempt->bound) {
            report_missing(&workspace.arena, moment, k, attempt);
            continue;
        }
        report_string(moment, "status", report_status(&workspace.invariant));
        report_bound(moment, "upper", attempt->bound, ROUND_UP);
        report_size(moment, "degree", attempt->degree);
        report_string(moment, "solver", attempt->by_csdp ? "sdp" : "lp");
        json_object_set_new(moment, "reused", json_boolean(attempt->reused));
        report_formula(&workspace, moment, synthesis_formula(synthesis, k));
    }
    return workspace_close(&workspace, answer);
}

/* The k-th central moment in the inputs, where both bounds on each raw moment are one formula. */
static const Poly *central_formula(Evidence *evidence, size_t k) {
    Arena *arena = &evidence->workspace->arena;
    if (evidence->lower_order < k ||
        varset_is_empty(program_inputs(evidence->workspace->invariant.graph->program)))
        return NULL;
    const Poly *mean = synthesis_formula(evidence->upper, 1);
    const Poly *shift = poly_neg(arena, mean);
    Poly *sum = poly_pow(arena, shift, k);
    for (size_t j = 1; j <= k; j++) {
        const Poly *raw = synthesis_formula(evidence->upper, j);
        if (!poly_equal(raw, synthesis_formula(evidence->lower, j)))
            return NULL;
        poly_add_scaled(sum, rational_binomial(arena, k, j),
                        poly_mul(arena, raw, poly_pow(arena, shift, k - j)));
    }
    return k == 1 ? mean : sum;
}

json_t *analysis_central(const Host *host, const Problem *problem, Error *error) {
    Workspace workspace;
    if (!workspace_open(&workspace, host, problem, false, error))
        return NULL;
    Evidence evidence = evidence_new(&workspace);
    json_t *answer = blank_answer(&workspace);
    fmpq *ends = rationals_new(&workspace.arena, 2);
    for (size_t k = 1; k <= problem->order; k++) {
        json_t *moment = moment_at(answer, k);
        if (!evidence_add_upper(&evidence)) {
            report_missing(&workspace.arena, moment, k, synthesis_reach(evidence.upper, k));
            continue;
        }
        evidence_add_lowers(&evidence);
        moments_central(ends, ends + 1, &evidence.knowledge.moments, k);
        report_string(moment, "status", report_status(&workspace.invariant));
        report_bound(moment, "lower", ends, ROUND_DOWN);
        report_bound(moment, "upper", ends + 1, ROUND_UP);
        report_formula(&workspace, moment, central_formula(&evidence, k));
        workspace_publish(&workspace, answer);
    }
    if (evidence.gap)
        report_string(answer, "note",
                      string_format(&workspace.arena, "no lower bound from order %zu on: %s",
                                    evidence.lower_order + 1, evidence.gap));
    return workspace_close(&workspace, answer);
}

const Poly *const *analysis_potential(Arena *arena, const Host *host, const Problem *problem,
                                      const Graph **graph, Error *error) {
    Workspace *workspace = NEW(arena, Workspace, 1);
    if (!workspace_open(workspace, host, problem, false, error))
        return NULL;
    Synthesis *synthesis = synthesis_upper(workspace);
    const Attempt *attempt = synthesis_reach(synthesis, 1);
    const Component eta = attempt->bound ? level_eta(synthesis_level(synthesis, 1)) : NULL;
    if (!eta)
        error_set(error, NOWHERE, "%s", attempt->reason);
    *graph = workspace->setup.graph;
    arena_adopt(arena, &workspace->arena);
    return eta;
}
