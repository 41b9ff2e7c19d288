/* Why an order has no bound, and what to try. */
#include "engine/analysis/report.h"
#include "engine/analysis/synthesis.h"
#include "engine/synth/conflict.h"

enum { MOST_NAMED = 4, MOST_UNKNOWNS = 3000 };

/* The innermost loop around all these cases; failing that, the location of the first. */
static size_t culprit(const Obligations *obligations, Indices cases) {
    const Location *locations = obligations->placement.graph->locations.items;
    const size_t first = obligations->cases.items[cases.items[0]].origin;
    const size_t last = obligations->cases.items[cases.items[cases.count - 1]].origin;
    size_t around_first = first;
    for (size_t l = 1; l <= first; l++)
        if (locations[l].loop_head && first < locations[l].loop_end &&
            (last < locations[l].loop_end || around_first == first))
            around_first = l;
    return around_first;
}

static bool is_small(const Trial *trial) {
    return trial_unknowns(trial) <= MOST_UNKNOWNS && trial->degrees.items[0] <= MAX_DEGREE;
}

/* Returns the line of the loop, or 0. */
static unsigned report_conflict(Synthesis *synthesis, json_t *answer) {
    Arena *arena = &synthesis->workspace->arena;
    size_t degree;
    Trial trial;
    Error ignored;
    if (!synthesis_trial(&trial, &degree, synthesis, &ignored) || !is_small(&trial))
        return 0;
    const Obligations *obligations = trial.templates->obligations;
    const Indices cases = conflict_find(arena, &trial);
    if (cases.count == 0)
        return 0;
    Text text = {.arena = arena};
    for (size_t i = 0; i < FLINT_MIN(cases.count, MOST_NAMED); i++) {
        const Case *c = &obligations->cases.items[cases.items[i]];
        text_printf(&text, "%s%s%s", i > 0 ? "; and " : "", c->leaves.count ? "eta pays for " : "",
                    case_name(arena, obligations, c));
    }
    if (cases.count > MOST_NAMED)
        text_printf(&text, "; and %zu more", cases.count - MOST_NAMED);
    report_string(answer, "condition", text.bytes);
    const Statement *loop =
        obligations->placement.graph->locations.items[culprit(obligations, cases)].statement;
    if (!loop)
        return 0;
    report_size(answer, "line", loop->at.line);
    report_string(answer, "loop", loop->text);
    return loop->at.line;
}

static json_t *suggest(json_t *answer, const char *command, const char *note) {
    json_t *suggestion =
        json_pack("{sssssbsb}", "command", command, "note", note, "tried", false, "works", false);
    report_append(answer, "suggestions", suggestion);
    return suggestion;
}

static void try_out(Workspace *workspace, json_t *answer, const char *command,
                    const Problem *changed) {
    json_t *suggestion = suggest(answer, command, "");
    Workspace other;
    Error ignored;
    workspace_publish(workspace, answer);
    if (!workspace_has_time(workspace) ||
        !workspace_open(&other, workspace->host, changed, false, &ignored))
        return;
    const Attempt *attempt = synthesis_reach(synthesis_upper(&other), changed->order);
    json_object_set_new(suggestion, "tried", json_true());
    json_object_set_new(suggestion, "works", json_boolean(attempt->bound));
    if (attempt->bound)
        report_string(
            suggestion, "note",
            string_format(&other.arena, "order %zu is then at most %s (%s)", changed->order,
                          rational_decimal(&other.arena, bound_value(attempt->bound), 6, ROUND_UP),
                          report_status(&other.invariant)));
    workspace_close(&other, NULL);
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

static void explain_failure(Synthesis *synthesis, json_t *answer, const Attempt *failure) {
    Workspace *workspace = synthesis->workspace;
    report_string(answer, "status", "none");
    report_size(answer, "order", failure->order);
    report_string(answer, "reason", failure->reason);
    workspace_publish(workspace, answer);
    const unsigned line = report_conflict(synthesis, answer);
    try_settings(workspace, answer, failure);
    suggest_lower_order(&workspace->arena, answer, failure->order);
    if (line > 0)
        suggest(answer, string_format(&workspace->arena, "invariant %u PRED", line),
                "add a fact that the loop relies on; 'invariant' shows those that are known");
    suggest(answer, "simulate", "runs that are cut off hint that the moment is infinite");
}

json_t *analysis_why(const Host *host, const Problem *problem, Error *error) {
    Workspace workspace;
    if (!workspace_open(&workspace, host, problem, false, error))
        return NULL;
    Synthesis *synthesis = synthesis_upper(&workspace);
    for (size_t k = 1; k <= problem->order; k++) {
        if (!synthesis_knows(synthesis, k))
            publish_timeout(&workspace, k);
        synthesis_reach(synthesis, k);
    }
    const Attempt *last = synthesis_reach(synthesis, problem->order);
    json_t *answer = report_new(workspace.invariant.graph);
    if (last->bound)
        workspace_set_status(&workspace, answer);
    else
        explain_failure(synthesis, answer, last);
    return workspace_close(&workspace, answer);
}
