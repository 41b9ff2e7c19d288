/* Why an order has no bound, and what to try. */
#include "engine/analysis/diagnosis.h"
#include "engine/analysis/find_closed.h"
#include "engine/analysis/gather.h"
#include "engine/analysis/narrowing.h"
#include "engine/analysis/report.h"

/* What all the arguments give for the moments, as `synth` shows them. */
static MomentBounds gather_moments(Evidence *evidence) {
    Workspace *workspace = evidence->workspace;
    const size_t order = workspace->problem->order;
    gather(evidence, &(Query){.kind = QUERY_MOMENTS, .order = order});
    const bool templates = gather_keeps_to_templates(workspace->problem);
    return bound_moments(&workspace->arena, templates ? evidence->templates : evidence->arguments,
                         order);
}

/* Returns the line of the loop, or 0. */
static unsigned report_diagnosis(Synthesis *synthesis, json_t *answer) {
    const Diagnosis diagnosis = diagnose(&synthesis->workspace->arena, synthesis);
    if (diagnosis.condition)
        report_string(answer, "condition", diagnosis.condition);
    if (diagnosis.cause)
        report_string(answer, "cause", diagnosis.cause);
    if (!diagnosis.loop)
        return 0;
    report_size(answer, "line", diagnosis.loop->at.line);
    report_string(answer, "loop", diagnosis.loop->text);
    return diagnosis.loop->at.line;
}

static json_t *suggest(json_t *answer, const char *command, const char *note) {
    json_t *suggestion =
        json_pack("{sssssbsb}", "command", command, "note", note, "tried", false, "works", false);
    report_append(answer, "suggestions", suggestion);
    return suggestion;
}

static const Bound *bound_by_any(Workspace *workspace) {
    Evidence evidence = evidence_new(workspace);
    const MomentBounds bounds = gather_moments(&evidence);
    return bounds.order == workspace->problem->order ? bounds.upper[bounds.order] : NULL;
}

/* A change of `unroll` is judged by all arguments, and any other by the templates. */
static void try_out(Workspace *workspace, json_t *answer, const char *command,
                    const Problem *changed) {
    json_t *suggestion = suggest(answer, command, "");
    Workspace other;
    Error ignored;
    workspace_publish(workspace, answer);
    if (!workspace_has_time(workspace) ||
        !workspace_open(&other, workspace->host, changed, false, &ignored))
        return;
    const Bound *bound = changed->unroll > workspace->problem->unroll
                             ? bound_by_any(&other)
                             : synthesis_reach(synthesis_upper(&other), changed->order)->bound;
    json_object_set_new(suggestion, "tried", json_true());
    json_object_set_new(suggestion, "works", json_boolean(bound));
    if (bound)
        report_string(suggestion, "note",
                      string_format(&other.arena, "order %zu is then at most %s (%s)",
                                    changed->order,
                                    rational_decimal(&other.arena, bound_value(bound), 6, ROUND_UP),
                                    report_status(&other.invariant)));
    workspace_close(&other, NULL);
}

/* Tables and grids, where they are off or may have lacked the room. */
static void try_unrolling(Workspace *workspace, json_t *answer, size_t order) {
    enum { MORE = 10 };
    Problem changed = *workspace->problem;
    changed.order = order;
    changed.unroll = changed.unroll > 0 ? MORE * changed.unroll : 1;
    if (!gather_keeps_to_templates(&changed) && changed.unroll <= MORE)
        try_out(workspace, answer,
                string_format(&workspace->arena, "set unroll %g", changed.unroll), &changed);
}

static void try_settings(Workspace *workspace, json_t *answer, const Attempt *failure) {
    Arena *arena = &workspace->arena;
    Problem base = *workspace->problem;
    base.order = failure->order;
    Problem changed = base;
    if (base.templates.count > 0) {
        Text command = {.arena = arena};
        for (size_t i = 0; i < base.templates.count; i++)
            text_printf(&command, "%stemplate %u:%u clear", i > 0 ? "; " : "",
                        base.templates.items[i].at.line, base.templates.items[i].at.column);
        changed.templates.count = 0;
        try_out(workspace, answer, command.bytes, &changed);
    }
    changed = base;
    changed.invariant_mode = INVARIANTS_INFER;
    if (base.invariant_mode != INVARIANTS_INFER)
        try_out(workspace, answer, "set invariants infer", &changed);
    changed = base;
    changed.degree = (Degree){DEGREE_AUTO, 0};
    if (base.degree.mode != DEGREE_AUTO)
        try_out(workspace, answer, "degree auto", &changed);
    changed.degree = (Degree){DEGREE_FIXED, failure->degree + 1};
    if (failure->degree > 0 && failure->degree < MAX_DEGREE)
        try_out(workspace, answer, string_format(arena, "degree %zu", failure->degree + 1),
                &changed);
    changed = base;
    changed.solver = SOLVER_SDP;
    if (base.solver != SOLVER_SDP)
        try_out(workspace, answer, "set solver sdp", &changed);
}

static void suggest_lower_order(Arena *arena, json_t *answer, size_t order) {
    if (order == 1)
        return;
    json_t *suggestion = suggest(answer, string_format(arena, "order %zu", order - 1),
                                 "the lower orders have bounds");
    json_object_set_new(suggestion, "tried", json_true());
    json_object_set_new(suggestion, "works", json_true());
}

/* The answer, should the search at this order be the one that time runs out on. */
static void publish_timeout(Workspace *workspace, size_t order) {
    json_t *answer = report_new(workspace->invariant.graph);
    report_string(answer, "status", "timeout");
    report_size(answer, "order", order);
    report_string(answer, "reason", "the search ran out of time, so a bound may well exist");
    suggest(answer,
            string_format(&workspace->arena, "set timeout %.0f",
                          10 + 5 * (workspace->host->deadline - workspace->start)),
            "the orders that are proved are kept");
    suggest_lower_order(&workspace->arena, answer, order);
    workspace_publish(workspace, answer);
    json_decref(answer);
}

/* `bounded` is the highest order up to which some argument gives a bound. */
static void explain_failure(Synthesis *synthesis, json_t *answer, const Attempt *failure,
                            size_t bounded) {
    Workspace *workspace = synthesis->workspace;
    const bool lacks_bound = bounded < workspace->problem->order;
    const size_t order = lacks_bound ? bounded + 1 : failure->order;
    if (lacks_bound) {
        report_string(answer, "status", "none");
        json_object_del(answer, "assumptions");
    }
    report_size(answer, "order", order);
    report_string(answer, "reason",
                  order == failure->order
                      ? failure->reason
                      : string_format(&workspace->arena, "already at order %zu, %s", failure->order,
                                      failure->reason));
    workspace_publish(workspace, answer);
    const unsigned line = report_diagnosis(synthesis, answer);
    workspace_publish(workspace, answer);
    const char *narrowing = narrowing_advice(workspace, failure->order);
    if (narrowing)
        report_string(answer, "cause", narrowing);
    try_settings(workspace, answer, failure);
    if (lacks_bound) {
        try_unrolling(workspace, answer, order);
        suggest_lower_order(&workspace->arena, answer, order);
    }
    if (line > 0)
        suggest(answer, string_format(&workspace->arena, "invariant %u PRED", line),
                "add a fact that this part relies on; 'invariant' shows those that are known");
    if (lacks_bound)
        suggest(answer, "simulate", "runs that are cut off hint that the moment is infinite");
}

/* Whether the program has inputs, and no argument gives a formula in them for that order. */
static bool lacks_formula(const Evidence *evidence, size_t order) {
    Workspace *workspace = evidence->workspace;
    for (size_t i = 0; i < evidence->arguments.count; i++)
        if (bound_formula(&workspace->arena, evidence->arguments.items[i], order))
            return false;
    return program_has_inputs(workspace->setup.graph->program);
}

/* Templates with max or H have no diagnosis. What they lack is most often a power. */
static void explain_chosen_forms(Workspace *workspace, json_t *answer, size_t order) {
    Arena *arena = &workspace->arena;
    report_string(answer, "status", "none");
    json_object_del(answer, "assumptions");
    report_size(answer, "order", order);
    report_string(answer, "reason",
                  order == 1 ? "no supermartingale was found with the chosen templates"
                             : "no supermartingale was found with the chosen templates; a basis "
                               "holds at every order, and a higher one needs its products too");
    suggest(answer, "template clear", "the search then finds max and H by itself");
    suggest_lower_order(arena, answer, order);
}

/* The highest order that max and H reach, up to the problem's, where a brief search for polynomials
 * leaves anything to do. */
static size_t reach_of_closed_forms(Workspace *workspace) {
    const Problem *problem = workspace->problem;
    Evidence evidence = evidence_new(workspace);
    if (!closed_is_chosen(workspace) &&
        (gather_keeps_to_templates(problem) ||
         (evidence_martingale(&evidence, problem->order, EFFORT_BRIEF) &&
          evidence.upper_order == problem->order)))
        return 0;
    CLOSED_FINDER.find(&evidence, &(Query){.kind = QUERY_MOMENTS, .order = problem->order});
    size_t reached = 0;
    while (closed_level(&evidence, reached + 1))
        reached++;
    return reached;
}

json_t *analysis_why(const Host *host, const Problem *problem, Error *error) {
    Workspace workspace;
    if (!workspace_open(&workspace, host, problem, false, error))
        return NULL;
    const size_t closed = reach_of_closed_forms(&workspace);
    if (closed == problem->order || closed_is_chosen(&workspace)) {
        json_t *answer = report_new(workspace.invariant.graph);
        workspace_set_status(&workspace, answer);
        if (closed < problem->order)
            explain_chosen_forms(&workspace, answer, closed + 1);
        return workspace_close(&workspace, answer);
    }
    Synthesis *synthesis = synthesis_upper(&workspace);
    for (size_t k = 1; k <= problem->order; k++) {
        if (!synthesis_knows(synthesis, k))
            publish_timeout(&workspace, k);
        synthesis_reach(synthesis, k);
    }
    const Attempt *last = synthesis_reach(synthesis, problem->order);
    json_t *answer = report_new(workspace.invariant.graph);
    workspace_set_status(&workspace, answer);
    if (last->bound)
        return workspace_close(&workspace, answer);
    Evidence evidence = evidence_new(&workspace);
    const size_t bounded = gather_moments(&evidence).order;
    if (bounded < problem->order || problem->full_search || lacks_formula(&evidence, last->order))
        explain_failure(synthesis, answer, last, bounded);
    return workspace_close(&workspace, answer);
}
