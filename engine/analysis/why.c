/* Why an order has no bound, and what to try. */
#include "engine/analysis/ladder.h"
#include "engine/analysis/report.h"
#include "engine/synth/conflict.h"

enum { MOST_NAMED = 4, MOST_UNKNOWNS = 3000 };

/* The innermost loop around all these cases; failing that, the location of the first. */
static size_t culprit(const Plan *plan, Indices cases) {
    const Location *locations = plan->frame.graph->locations.items;
    const size_t first = plan->cases.items[cases.items[0]].origin;
    const size_t last = plan->cases.items[cases.items[cases.count - 1]].origin;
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
static unsigned report_conflict(Ladder *ladder, json_t *answer) {
    Arena *arena = &ladder->study->arena;
    size_t degree;
    Trial trial;
    Error ignored;
    if (!ladder_trial(&trial, &degree, ladder, &ignored) || !is_small(&trial))
        return 0;
    const Plan *plan = trial.scaffold->plan;
    const Indices cases = conflict_find(arena, &trial);
    if (cases.count == 0)
        return 0;
    Text text = {.arena = arena};
    for (size_t i = 0; i < FLINT_MIN(cases.count, MOST_NAMED); i++) {
        const Case *c = &plan->cases.items[cases.items[i]];
        text_printf(&text, "%s%s%s", i > 0 ? "; and " : "", c->leaves.count ? "eta pays for " : "",
                    case_name(arena, plan, c));
    }
    if (cases.count > MOST_NAMED)
        text_printf(&text, "; and %zu more", cases.count - MOST_NAMED);
    report_string(answer, "condition", text.bytes);
    const Statement *loop = plan->frame.graph->locations.items[culprit(plan, cases)].statement;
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

static void try_out(Study *study, json_t *answer, const char *command, const Problem *changed) {
    json_t *suggestion = suggest(answer, command, "");
    Study other;
    Error ignored;
    study_publish(study, answer);
    if (!study_has_time(study) || !study_open(&other, study->host, changed, false, &ignored))
        return;
    const Attempt *attempt = ladder_reach(ladder_upper(&other), changed->order);
    json_object_set_new(suggestion, "tried", json_true());
    json_object_set_new(suggestion, "works", json_boolean(attempt->bound));
    if (attempt->bound)
        report_string(suggestion, "note",
                      string_format(&other.arena, "order %zu is then at most %s (%s)",
                                    changed->order,
                                    rational_decimal(&other.arena, attempt->bound, 6, ROUND_UP),
                                    report_status(&other.invariant)));
    study_close(&other, NULL);
}

static void try_settings(Study *study, json_t *answer, const Attempt *failure) {
    Arena *arena = &study->arena;
    Problem base = *study->problem;
    base.order = failure->order;
    Problem changed = base;
    if (base.templates.count > 0) {
        Text command = {.arena = arena};
        for (size_t i = 0; i < base.templates.count; i++)
            text_printf(&command, "%stemplate %u:%u clear", i > 0 ? "; " : "",
                        base.templates.items[i].at.line, base.templates.items[i].at.column);
        changed.templates.count = 0;
        try_out(study, answer, command.bytes, &changed);
    }
    changed = base;
    changed.invariant_mode = INVARIANTS_INFER;
    if (base.invariant_mode != INVARIANTS_INFER)
        try_out(study, answer, "set invariants infer", &changed);
    changed = base;
    changed.degree = (Degree){DEGREE_AUTO, 0};
    if (base.degree.mode != DEGREE_AUTO)
        try_out(study, answer, "degree auto", &changed);
    changed.degree = (Degree){DEGREE_FIXED, failure->degree + 1};
    if (failure->degree > 0 && failure->degree < MAX_DEGREE)
        try_out(study, answer, string_format(arena, "degree %zu", failure->degree + 1), &changed);
    changed = base;
    changed.solver = SOLVER_SDP;
    if (base.solver != SOLVER_SDP)
        try_out(study, answer, "set solver sdp", &changed);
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
static void publish_timeout(Study *study, size_t order) {
    json_t *answer = report_new(study->invariant.graph);
    report_string(answer, "status", "timeout");
    report_size(answer, "order", order);
    report_string(answer, "reason", "the search ran out of time, so a bound may well exist");
    suggest(answer,
            string_format(&study->arena, "set timeout %.0f",
                          10 + 5 * (study->host->deadline - study->start)),
            "the orders that are proved are kept");
    suggest_lower_order(&study->arena, answer, order);
    study_publish(study, answer);
    json_decref(answer);
}

static void explain_failure(Ladder *ladder, json_t *answer, const Attempt *failure) {
    Study *study = ladder->study;
    report_string(answer, "status", "none");
    report_size(answer, "order", failure->order);
    report_string(answer, "reason", failure->reason);
    study_publish(study, answer);
    const unsigned line = report_conflict(ladder, answer);
    try_settings(study, answer, failure);
    suggest_lower_order(&study->arena, answer, failure->order);
    if (line > 0)
        suggest(answer, string_format(&study->arena, "invariant %u PRED", line),
                "add a fact that the loop relies on; 'invariant' shows those that are known");
    suggest(answer, "simulate", "runs that are cut off hint that the moment is infinite");
}

json_t *analysis_why(const Host *host, const Problem *problem, Error *error) {
    Study study;
    if (!study_open(&study, host, problem, false, error))
        return NULL;
    Ladder *ladder = ladder_upper(&study);
    for (size_t k = 1; k <= problem->order; k++) {
        if (!ladder_knows(ladder, k))
            publish_timeout(&study, k);
        ladder_reach(ladder, k);
    }
    const Attempt *last = ladder_reach(ladder, problem->order);
    json_t *answer = report_new(study.invariant.graph);
    if (last->bound)
        study_set_status(&study, answer);
    else
        explain_failure(ladder, answer, last);
    return study_close(&study, answer);
}
