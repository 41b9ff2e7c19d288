/* The question `exact`: the true tail or deadline, from whichever finder can enclose it. */
#include "engine/analysis/finder.h"
#include "engine/analysis/gather.h"
#include "engine/analysis/report.h"

#include <math.h>

enum { CURVE_POINTS = 1000 };

/* A table that leaves more room than the first of these draws a warning. An interval wider than the
 * second is no answer. */
static const double NOTABLE_WIDTH = 1e-9;
static const double USELESS_WIDTH = 0.99;

static const char OUT_OF_REACH[] = "no table or grid reaches this deadline";

/* The truth is asked for by name, so 'set unroll off' does not stop it, and it trusts nothing. */
static Problem for_the_truth(const Problem *problem) {
    Problem own = *problem;
    own.unroll = problem->unroll > 0 ? problem->unroll : 1;
    if (own.invariant_mode == INVARIANTS_TRUST)
        own.invariant_mode = INVARIANTS_INFER;
    return own;
}

/* Spread evenly, at costs that a run can have; the last is the deadline itself. */
static void add_points(Arena *arena, Query *query, const Graph *graph) {
    const fmpq *unit = graph_cost_unit(arena, graph);
    const fmpq *units =
        unit ? rational_round(arena, rational_div(arena, query->deadline, unit), ROUND_UP) : NULL;
    const bool few = units && fmpq_cmp_ui(units, CURVE_POINTS) < 0;
    const size_t count = few ? fmpz_get_ui(fmpq_numref(units)) : CURVE_POINTS;
    fmpq *points = rationals_new(arena, count);
    for (size_t i = 0; i + 1 < count; i++) {
        fmpq_set_si(points + i, (slong)i + 1, count);
        fmpq_mul(points + i, points + i, units ? units : query->deadline);
        if (unit)
            fmpq_mul(points + i, rational_round(arena, points + i, ROUND_DOWN), unit);
    }
    fmpq_set(points + count - 1, query->deadline);
    query->kind = QUERY_CURVE;
    query->points = points;
    query->point_count = count;
}

static void report_curve(json_t *answer, Arguments arguments, const Query *query) {
    for (size_t i = 0; i < query->point_count; i++) {
        Arena scratch = {0};
        const fmpq *at = query->points + i;
        report_append(answer, "deadlines", json_real(rational_to_double(at, ROUND_DOWN)));
        report_append(answer, "lowers",
                      json_real(report_tail_at(&scratch, arguments, at, BOUND_LOWER)));
        report_append(answer, "uppers",
                      json_real(report_tail_at(&scratch, arguments, at, BOUND_UPPER)));
        arena_clear(&scratch);
    }
}

/* NULL while nothing encloses the tail. */
static json_t *report_enclosure(Evidence *evidence, const void *context) {
    const Query *query = context;
    Arena *arena = &evidence->workspace->arena;
    const Bound *bound = bound_tail(arena, evidence->arguments, query->deadline, BOUND_UPPER);
    const double lower = report_tail_at(arena, evidence->arguments, query->deadline, BOUND_LOWER);
    const double upper = report_tail_at(arena, evidence->arguments, query->deadline, BOUND_UPPER);
    if (!bound || (upper - lower > USELESS_WIDTH && query->kind != QUERY_CURVE))
        return NULL;
    const Argument *argument = bound_argument(bound);
    json_t *answer = report_new(evidence->workspace->setup.graph);
    report_given(answer, "deadline", query->deadline);
    report_given(answer, "lower", rational_from_double(arena, lower));
    report_given(answer, "upper", rational_from_double(arena, upper));
    report_size(answer, "states", argument_obligations(argument));
    report_string(answer, "by", report_method(arena, argument));
    report_curve(answer, evidence->arguments, query);
    if (argument_kind(argument) == ARGUMENT_TABLE && upper - lower > NOTABLE_WIDTH)
        report_warning(answer, WARNING_WIDE, NOWHERE,
                       "the interval is wide, as some runs leave the table or their costs had to "
                       "be rounded; a larger budget of states may narrow it");
    return answer;
}

static Evidence evidence_for(Workspace *workspace, const Query *query) {
    Evidence evidence = evidence_new(workspace);
    evidence.report = report_enclosure;
    evidence.context = query;
    return evidence;
}

static const char *cause_of_failure(const Evidence *evidence, const Query *query) {
    if (evidence->note)
        return evidence->note;
    if (bound_tail(&evidence->workspace->arena, evidence->arguments, query->deadline, BOUND_UPPER))
        return "the tail may be anything from 0 to 1, as most runs go past the budget or end too "
               "near this deadline for rounded costs to tell";
    return OUT_OF_REACH;
}

static void explain_failure(const Evidence *evidence, const Query *query, Error *error) {
    const Error *obstacle = evidence->obstacle;
    if (obstacle && evidence->broken) {
        *error = *obstacle;
        return;
    }
    const bool searched = !obstacle || obstacle->at.line == 0;
    const bool placed = obstacle && (evidence->note == obstacle->message || obstacle->at.line > 0);
    error_set(error, placed ? obstacle->at : NOWHERE, "%.400s; %s",
              cause_of_failure(evidence, query),
              searched ? "try a lower deadline, a larger budget, or 'simulate'"
                       : "use 'simulate' instead");
}

/* A table tests the requirements of the states that it meets, so it needs no invariant, and does
 * not wait for one. The other finders come in where it has nothing to say. */
json_t *analysis_exact(const Host *host, const Problem *problem, const fmpq *deadline,
                       size_t state_budget, bool curve, Error *error) {
    Problem own = for_the_truth(problem);
    const double unroll = own.unroll;
    own.unroll *= fmax(1, (double)state_budget / DEFAULT_STATES);
    Workspace workspace;
    if (!workspace_open_bare(&workspace, host, &own, error))
        return NULL;
    Query query = {.kind = QUERY_TAIL,
                   .order = 1,
                   .deadline = deadline,
                   .states = (size_t)fmin(fmax((double)state_budget * unroll, 1), 1e15)};
    if (curve)
        add_points(&workspace.arena, &query, workspace.setup.graph);
    Evidence evidence = evidence_for(&workspace, &query);
    TABLE_FINDER.find(&evidence, &query);
    if (evidence.arguments.count == 0 && !evidence.broken) {
        if (!workspace_establish(&workspace, false, error))
            return workspace_close(&workspace, NULL);
        evidence = evidence_for(&workspace, &query);
        gather_enclosure(&evidence, &query);
    }
    json_t *answer = evidence.broken ? NULL : report_enclosure(&evidence, &query);
    if (!answer)
        explain_failure(&evidence, &query, error);
    return workspace_close(&workspace, answer);
}

/* NULL while nothing encloses the true deadline. Where most runs pay nothing and costs have no
 * unit, every positive deadline may hold, so an enclosure has no lower end but 0. */
static json_t *report_true_deadline(Evidence *evidence, const void *context) {
    const Query *query = context;
    Arena *arena = &evidence->workspace->arena;
    const Bound *lower = gather_answer(arena, evidence->arguments, query, BOUND_LOWER);
    const Bound *upper = gather_answer(arena, evidence->arguments, query, BOUND_UPPER);
    const bool enclosed =
        upper && finder_of(argument_kind(bound_argument(upper)))->stage == STAGE_ENCLOSURE;
    if (!lower && !enclosed)
        return NULL;
    json_t *answer = report_new(evidence->workspace->setup.graph);
    report_given(answer, "probability", query->probability);
    if (lower)
        report_bound(answer, "lower", lower, BOUND_LOWER);
    else
        report_given(answer, "lower", rational_of(arena, 0));
    report_bound(answer, "upper", upper, BOUND_UPPER);
    report_string(answer, "by", report_method(arena, bound_argument(lower ? lower : upper)));
    return answer;
}

json_t *analysis_exact_deadline(const Host *host, const Problem *problem, const fmpq *probability,
                                Error *error) {
    const Problem own = for_the_truth(problem);
    Workspace workspace;
    if (!workspace_open(&workspace, host, &own, false, error))
        return NULL;
    const Query query = {.kind = QUERY_DEADLINE, .order = 1, .probability = probability};
    Evidence evidence = evidence_new(&workspace);
    evidence.report = report_true_deadline;
    evidence.context = &query;
    gather_enclosure(&evidence, &query);
    json_t *answer = report_true_deadline(&evidence, &query);
    if (!answer)
        error_set(error, NOWHERE, "%.400s; 'deadline' still bounds it from above",
                  evidence.note ? evidence.note : OUT_OF_REACH);
    return workspace_close(&workspace, answer);
}
