/* The questions about raw and central moments. */
#include "engine/algebra/closed_text.h"
#include "engine/analysis/find_closed.h"
#include "engine/analysis/formulas.h"
#include "engine/analysis/gather.h"
#include "engine/analysis/potential.h"
#include "engine/analysis/report.h"
#include "engine/checker/witnesses.h"

typedef struct {
    Query query;
    bool finished; /* otherwise an order without a bound may yet get one */
} MomentQuestion;

/* The "degree" and the "solver" of a polynomial martingale, or of another kind of argument. */
static void report_source(json_t *json, const Evidence *evidence, const Argument *argument,
                          size_t order) {
    const Level *level =
        order <= evidence->upper_order && argument_kind(argument) == ARGUMENT_MARTINGALE
            ? evidence_attempt(evidence, order)->level
            : NULL;
    const char *solver = rule_of(argument_kind(argument))->by;
    if (level)
        solver = level->by_csdp ? "sdp" : "lp";
    report_size(json, "degree", level ? level_degree(level) : 0);
    report_string(json, "solver", solver);
}

static void report_missing(Arena *arena, json_t *moment, const Evidence *evidence, size_t order,
                           bool finished) {
    const Attempt *attempt = evidence_attempt(evidence, order);
    report_string(moment, "status", finished ? "none" : "timeout");
    if (finished && attempt && attempt->order < order)
        report_string(moment, "reason",
                      string_format(arena, "order %zu has no bound", attempt->order));
    else if (finished)
        report_string(moment, "reason",
                      attempt ? attempt->reason
                      : closed_is_chosen(evidence->workspace)
                          ? "no supermartingale was found with the chosen templates"
                          : "no bound was found");
}

static void report_raw(Arena *arena, json_t *moment, const Evidence *evidence,
                       const MomentBounds *bounds, size_t k) {
    const Workspace *workspace = evidence->workspace;
    const Bound *own = k <= evidence->upper_order ? evidence_attempt(evidence, k)->bound : NULL;
    const bool outdone = !own || (!gather_keeps_to_templates(workspace->problem) &&
                                  fmpq_cmp(bound_value(bounds->upper[k]), bound_value(own)) < 0);
    const Bound *best = outdone ? bounds->upper[k] : own;
    report_bound(moment, "upper", best, BOUND_UPPER);
    if (bound_argument(bounds->lower[k]))
        report_bound(moment, "lower", bounds->lower[k], BOUND_LOWER);
    report_source(moment, evidence, bound_argument(best), outdone ? bounds->source[k] : k);
    json_object_set_new(moment, "reused", json_boolean(own && k <= evidence->upper->reused));
    if (outdone && bounds->source[k] != k)
        report_size(moment, "from_order", bounds->source[k]);
    if (outdone && own) {
        json_t *templates = json_object();
        report_bound(templates, "upper", own, BOUND_UPPER);
        report_source(templates, evidence, bound_argument(own), k);
        json_object_set_new(moment, "templates", templates);
    }
    const char *formula = formulas_text(arena, evidence, k);
    if (formula)
        report_string(moment, "formula", formula);
}

/* The value at the start of the level of that order, as a polynomial in the inputs. */
static const Poly *start_value(const Synthesis *synthesis, size_t order) {
    const CheckedLevel *level =
        argument_checked(synthesis->attempts.items[order - 1]->argument, ARGUMENT_MARTINGALE);
    return level->martingale.rows[order - 1][0];
}

/* The k-th central moment in the inputs, where both bounds on each raw moment are one formula. */
static const Poly *central_formula(Arena *arena, const Evidence *evidence, size_t k) {
    if (evidence->lower_order < k || !program_has_inputs(evidence->workspace->setup.graph->program))
        return NULL;
    const Poly *mean = start_value(evidence->upper, 1);
    const Poly *shift = poly_neg(arena, mean);
    Poly *sum = poly_pow(arena, shift, k);
    for (size_t j = 1; j <= k; j++) {
        const Poly *raw = start_value(evidence->upper, j);
        if (!poly_equal(raw, start_value(evidence->lower, j)))
            return NULL;
        poly_add_scaled(sum, rational_binomial(arena, k, j),
                        poly_mul(arena, raw, poly_pow(arena, shift, k - j)));
    }
    return k == 1 ? mean : sum;
}

static void report_central(Arena *arena, json_t *moment, const Evidence *evidence,
                           const MomentBounds *bounds, size_t k) {
    report_bound(moment, "lower", bound_central(arena, bounds, k, BOUND_LOWER), BOUND_LOWER);
    report_bound(moment, "upper", bound_central(arena, bounds, k, BOUND_UPPER), BOUND_UPPER);
    const Poly *exact = central_formula(arena, evidence, k);
    const char *const *names = evidence->workspace->setup.graph->program->names;
    const char *upper = !exact && k == 1 ? formulas_text(arena, evidence, 1) : NULL;
    if (exact)
        report_string(moment, "formula", closed_text(arena, closed_of(arena, exact), names));
    if (upper)
        report_string(moment, "upper_formula", upper);
}

/* Says why lower bounds are missing, or why no table or grid has improved on the templates. */
static void report_note(Arena *arena, json_t *answer, const Evidence *evidence,
                        const MomentBounds *bounds, bool central) {
    const size_t missing = evidence->lower_order + 1;
    const bool enclosed = evidence_of_stage(arena, evidence->arguments, STAGE_ENCLOSURE).count > 0;
    if (central && evidence->gap && missing <= bounds->order && !enclosed)
        report_string(
            answer, "note",
            string_format(arena, "no lower bound from order %zu on: %s", missing, evidence->gap));
    else if (!central && evidence->note && !enclosed)
        report_string(answer, "note", evidence->note);
}

static json_t *report_moments(Evidence *evidence, const void *context) {
    const MomentQuestion *question = context;
    const Workspace *workspace = evidence->workspace;
    const bool central = question->query.kind == QUERY_CENTRAL;
    Arena scratch = {0};
    const MomentBounds bounds = bound_moments(&scratch, evidence->arguments, question->query.order);
    json_t *answer = report_new(workspace->setup.graph);
    for (size_t k = 1; k <= question->query.order; k++) {
        json_t *moment = json_pack("{so}", "order", encode_size(k));
        report_append(answer, "moments", moment);
        if (k > bounds.order) {
            report_missing(&scratch, moment, evidence, k, question->finished);
            continue;
        }
        report_string(moment, "status", report_status(&workspace->invariant));
        (central ? report_central : report_raw)(&scratch, moment, evidence, &bounds, k);
    }
    report_assumptions(answer, &workspace->invariant);
    report_note(&scratch, answer, evidence, &bounds, central);
    arena_clear(&scratch);
    return answer;
}

static json_t *ask(const Host *host, const Problem *problem, QueryKind kind, Error *error) {
    Workspace workspace;
    if (!workspace_open(&workspace, host, problem, false, error))
        return NULL;
    MomentQuestion question = {.query = {.kind = kind, .order = problem->order}};
    Evidence evidence = evidence_new(&workspace);
    evidence.report = report_moments;
    evidence.context = &question;
    evidence.published = 0; /* even an answer without bounds says which orders ran out of time */
    gather(&evidence, &question.query);
    question.finished = true;
    return workspace_close(&workspace, report_moments(&evidence, &question));
}

json_t *analysis_moments(const Host *host, const Problem *problem, Error *error) {
    return ask(host, problem, QUERY_MOMENTS, error);
}

json_t *analysis_central(const Host *host, const Problem *problem, Error *error) {
    return ask(host, problem, QUERY_CENTRAL, error);
}

static void close_workspace(void *workspace) {
    if (((Workspace *)workspace)->checker)
        workspace_close(workspace, NULL);
}

const Poly *const *analysis_potential(Arena *arena, const Host *host, const Problem *problem,
                                      const Graph **graph, Error *error) {
    Workspace *workspace = arena_alloc_with(arena, 1, sizeof(Workspace), close_workspace);
    if (!workspace_open(workspace, host, problem, false, error)) {
        workspace->checker = NULL;
        return NULL;
    }
    const Attempt *attempt = synthesis_reach(synthesis_upper(workspace), 1);
    *graph = workspace->setup.graph;
    if (!attempt->level)
        error_set(error, NOWHERE, "%s", attempt->reason);
    return attempt->level ? level_eta(attempt->level) : NULL;
}
