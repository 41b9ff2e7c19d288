/* The questions `tail` and `deadline`. */
#include "engine/analysis/evidence.h"
#include "engine/analysis/report.h"

static void report_estimate(Arena *arena, json_t *json, const Estimate *estimate, Query query) {
    if (query.deadline)
        report_bound(json, "upper", estimate->bound, ROUND_UP);
    else
        report_bound(json, "deadline", estimate->deadline, ROUND_UP);
    report_string(json, "by", estimate_name(arena, &estimate->witness));
}

static void report_best(const Evidence *evidence, json_t *answer, Query query) {
    Arena *arena = &evidence->workspace->arena;
    Estimate estimates[TAIL_METHODS];
    const Estimate *best = evidence_answer(arena, estimates, evidence_estimator(evidence), query);
    workspace_set_status(evidence->workspace, answer);
    report_estimate(arena, answer, best, query);
    json_object_del(answer, "methods");
    for (size_t i = 0; i < TAIL_METHODS; i++) {
        if (!estimates[i].bound)
            continue;
        json_t *method = json_object();
        report_estimate(arena, method, &estimates[i], query);
        report_append(answer, "methods", method);
    }
}

static json_t *ask(const Host *host, const Problem *problem, Query query, Error *error) {
    Workspace workspace;
    if (!workspace_open(&workspace, host, problem, false, error))
        return NULL;
    Evidence evidence = evidence_new(&workspace);
    json_t *answer = report_new(workspace.invariant.graph);
    report_given(answer, query.deadline ? "deadline" : "probability",
                 query.deadline ? query.deadline : query.probability);
    while (evidence_add_upper(&evidence)) {
        const size_t order = evidence.knowledge.moments.order;
        if (order < problem->order && synthesis_knows(evidence.upper, order + 1) &&
            synthesis_reach(evidence.upper, order + 1)->bound)
            continue;
        report_best(&evidence, answer, query);
        workspace_publish(&workspace, answer);
    }
    if (evidence.knowledge.moments.order == 0) {
        evidence_report_none(&evidence, answer);
    } else {
        evidence_complete(&evidence);
        report_best(&evidence, answer, query);
    }
    return workspace_close(&workspace, answer);
}

json_t *analysis_tail(const Host *host, const Problem *problem, const fmpq *deadline,
                      Error *error) {
    return ask(host, problem, (Query){.deadline = deadline}, error);
}

json_t *analysis_deadline(const Host *host, const Problem *problem, const fmpq *probability,
                          Error *error) {
    return ask(host, problem, (Query){.probability = probability}, error);
}
