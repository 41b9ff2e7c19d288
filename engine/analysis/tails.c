/* The questions `tail`, `deadline` and `cvar`. */
#include "engine/analysis/tails.h"

#include "engine/analysis/finder.h"
#include "engine/analysis/gather.h"
#include "engine/analysis/report.h"

/* `cvar` follows the tail until it has fallen by this factor, and reads it at so many points. */
static const double CVAR_DEPTH = 1e-10;
enum { CVAR_POINTS = 60 };

static void report_answer(Arena *arena, json_t *json, const Bound *bound, const Query *query) {
    if (query->kind == QUERY_TAIL)
        report_tail(json, "upper", bound, BOUND_UPPER);
    else
        report_bound(json, "deadline", bound, BOUND_UPPER);
    report_string(json, "by", report_method(arena, bound_argument(bound)));
}

/* The answer of one method, if it has any, as a new object. */
static json_t *method_answer(Arena *arena, Arguments arguments, const Query *query) {
    const Bound *bound = gather_answer(arena, arguments, query, BOUND_UPPER);
    json_t *json = bound ? json_object() : NULL;
    if (json)
        report_answer(arena, json, bound, query);
    return json;
}

static json_t *report_given_query(const Evidence *evidence, const Query *query) {
    json_t *answer = report_new(evidence->workspace->setup.graph);
    if (query->kind == QUERY_TAIL)
        report_given(answer, "deadline", query->deadline);
    else
        report_given(answer, "probability", query->probability);
    return answer;
}

/* NULL if there is no bound. */
static json_t *report_best(Evidence *evidence, const void *context) {
    const Query *query = context;
    MARKOV_FINDER.find(evidence, query);
    Arena scratch = {0};
    const Bound *best = gather_answer(&scratch, evidence->arguments, query, BOUND_UPPER);
    json_t *answer = best ? report_given_query(evidence, query) : NULL;
    if (answer) {
        workspace_set_status(evidence->workspace, answer);
        report_answer(&scratch, answer, best, query);
        (query->kind == QUERY_TAIL ? report_tail : report_bound)(
            answer, "lower", gather_answer(&scratch, evidence->arguments, query, BOUND_LOWER),
            BOUND_LOWER);
        for (ArgumentKind kind = 0; kind < ARGUMENT_KIND_COUNT; kind++) {
            json_t *method = method_answer(
                &scratch, evidence_of_kind(&scratch, evidence->arguments, kind), query);
            if (method)
                report_append(answer, "methods", method);
        }
    }
    arena_clear(&scratch);
    return answer;
}

static void report_templates(json_t *answer, const Evidence *evidence, const Query *query) {
    json_t *templates = method_answer(&evidence->workspace->arena, evidence->templates, query);
    if (templates)
        json_object_set_new(answer, "templates", templates);
}

/* Whoever asks for the martingales' own bound keeps what they have shown, if the search is cut. */
static json_t *report_so_far(Evidence *evidence, const void *context) {
    json_t *answer = report_best(evidence, context);
    if (answer && evidence->workspace->problem->full_search)
        report_templates(answer, evidence, context);
    return answer;
}

/* The moments that earlier questions proved give a first answer at once, before any table or search
 * begins. They go into evidence of their own, so that the final answer does not depend on them. */
static void publish_from_known(const Evidence *evidence) {
    Evidence first = evidence_new(evidence->workspace);
    first.report = evidence->report;
    first.context = evidence->context;
    size_t known = 0;
    while (first.upper && known < first.workspace->problem->order &&
           synthesis_knows(first.upper, known + 1))
        known++;
    if (known > 0 && evidence_martingale(&first, known, EFFORT_BRIEF))
        evidence_publish(&first);
}

static json_t *ask(const Host *host, const Problem *problem, Query query, Error *error) {
    Workspace workspace;
    if (!workspace_open(&workspace, host, problem, false, error))
        return NULL;
    query.order = problem->order;
    Evidence evidence = evidence_new(&workspace);
    evidence.report = report_so_far;
    evidence.context = &query;
    publish_from_known(&evidence);
    gather(&evidence, &query);
    json_t *answer = report_best(&evidence, &query);
    if (!answer) {
        answer = report_given_query(&evidence, &query);
        gather_report_none(&evidence, answer);
    }
    if (!evidence.declined)
        report_templates(answer, &evidence, &query);
    if (evidence.note && !json_object_get(answer, "lower"))
        report_string(answer, "note", evidence.note);
    return workspace_close(&workspace, answer);
}

json_t *analysis_tail(const Host *host, const Problem *problem, const fmpq *deadline,
                      Error *error) {
    return ask(host, problem, (Query){.kind = QUERY_TAIL, .deadline = deadline}, error);
}

json_t *analysis_deadline(const Host *host, const Problem *problem, const fmpq *probability,
                          Error *error) {
    return ask(host, problem, (Query){.kind = QUERY_DEADLINE, .probability = probability}, error);
}

/* NULL if there is none. */
static const fmpq *gather_deadline(Evidence *evidence, const fmpq *probability, bool rough) {
    const Query query = {.kind = QUERY_DEADLINE,
                         .order = evidence->workspace->problem->order,
                         .probability = probability,
                         .rough = rough};
    gather(evidence, &query);
    const Bound *bound =
        gather_answer(&evidence->workspace->arena, evidence->arguments, &query, BOUND_UPPER);
    return bound ? bound_value(bound) : NULL;
}

CvarTerms gather_cvar(Evidence *evidence, const fmpq *probability) {
    Arena *arena = &evidence->workspace->arena;
    const fmpq *zero = rational_of(arena, 0);
    const size_t order = evidence->workspace->problem->order;
    CvarTerms terms = {probability, zero, zero, FLINT_MAX(order, 2)};
    const fmpq *deep = rational_mul(arena, probability, rational_from_double(arena, CVAR_DEPTH));
    const fmpq *horizon = gather_deadline(evidence, deep, true);
    const fmpq *deadline = gather_deadline(evidence, probability, false);
    gather(evidence, &(Query){.kind = QUERY_MOMENTS, .order = terms.order});
    if (!horizon || !deadline || fmpq_cmp(horizon, deadline) < 0)
        return terms;

    /* The worst runs begin at the last cost before the deadline. */
    const fmpq *unit = graph_cost_unit(arena, evidence->workspace->setup.graph);
    terms.threshold = unit ? rational_sub(arena, deadline, unit) : deadline;
    terms.horizon = horizon;

    /* A moment polynomial serves only from its own deadline on, so several are sought. */
    fmpq *points = rationals_new(arena, CVAR_POINTS);
    for (slong i = 1; i <= CVAR_POINTS; i++) {
        fmpq *point = points + i - 1;
        fmpq_set_si(point, i * i * i, (ulong)CVAR_POINTS * CVAR_POINTS * CVAR_POINTS);
        fmpq_mul(point, point, rational_sub(arena, horizon, deadline));
        fmpq_add(point, point, deadline);
    }
    gather(evidence, &(Query){.kind = QUERY_CURVE,
                              .order = order,
                              .deadline = horizon,
                              .points = points,
                              .point_count = CVAR_POINTS});
    return terms;
}

/* NULL if there is no bound. The context is the CvarTerms. */
static json_t *report_cvar(Evidence *evidence, const void *context) {
    const CvarTerms *terms = context;
    Workspace *workspace = evidence->workspace;
    const Bound *bound = bound_cvar(&workspace->arena, evidence->arguments, *terms);
    if (!bound)
        return NULL;
    json_t *answer = report_new(workspace->setup.graph);
    report_given(answer, "probability", terms->probability);
    workspace_set_status(workspace, answer);
    report_bound(answer, "upper", bound, BOUND_UPPER);
    report_string(answer, "by", report_method(&workspace->arena, bound_argument(bound)));
    return answer;
}

json_t *analysis_cvar(const Host *host, const Problem *problem, const fmpq *probability,
                      Error *error) {
    Workspace workspace;
    if (!workspace_open(&workspace, host, problem, false, error))
        return NULL;
    const fmpq *zero = rational_of(&workspace.arena, 0);
    const CvarTerms by_moments = {probability, zero, zero, problem->order};
    Evidence evidence = evidence_new(&workspace);
    evidence.report = report_cvar;
    evidence.context = &by_moments;
    publish_from_known(&evidence);
    const CvarTerms terms = gather_cvar(&evidence, probability);
    json_t *answer = report_cvar(&evidence, &terms);
    if (!answer) {
        answer = report_new(workspace.setup.graph);
        report_given(answer, "probability", probability);
        gather_report_none(&evidence, answer);
    }
    return workspace_close(&workspace, answer);
}
