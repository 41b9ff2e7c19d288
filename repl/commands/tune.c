/* The search over order, degree and solver.
 *
 * A lane is a degree with a solver, and climbs a ladder of orders. The lane that has had the least
 * time goes next, so that a slow one cannot starve the others. A lane ends when a trial runs out of
 * its share of the time, or when its moments have twice failed to gain. */
#include "engine/base/clock.h"
#include "repl/base/numbers.h"
#include "repl/commands/ask.h"
#include "repl/commands/goal.h"
#include "repl/commands/table.h"
#include "repl/session/settings.h"
#include "repl/worker/signals.h"

#include <math.h>

enum { DEFAULT_SECONDS = 5, PATIENCE = 2 };

static const size_t ORDERS[] = {1, 2, 4, 6, 8, 12, 16, 20, 24, 32, 40};

static const struct {
    Degree degree;
    Solver solver;
    double weight; /* its claim on the time */
} LANES[] = {
    {{DEGREE_AUTO, 0}, SOLVER_AUTO, 4},      {{DEGREE_PER_ORDER, 1}, SOLVER_LP, 1},
    {{DEGREE_PER_ORDER, 2}, SOLVER_LP, 1},   {{DEGREE_PER_ORDER, 2}, SOLVER_SDP, 1},
    {{DEGREE_PER_ORDER, 3}, SOLVER_LP, 0.5}, {{DEGREE_PER_ORDER, 4}, SOLVER_SDP, 0.5},
};

typedef struct {
    size_t rung;
    size_t failures;
    double seconds;
    const fmpq *least; /* of its bounds from moments */
} Lane;

typedef struct {
    Call *call;
    Goal goal;
    double end;
    Problem winner;
    const json_t *best; /* the winner's answer */
} Search;

/* By more than a thousandth, so that no heavier setting is adopted for a trifle. */
static bool gains(Arena *arena, const fmpq *value, const fmpq *old) {
    return value && (!old || fmpq_cmp(value, rational_mul(arena, old,
                                                          rational_parse(arena, "0.999", 10))) < 0);
}

/* The whole answer, or NULL. The first trial is of the present settings. */
static const json_t *try_problem(Search *search, const Problem *problem, double share) {
    Call *call = search->call;
    Arena *arena = call->arena;
    json_t *settings = settings_to_json(arena, problem, NULL);
    const fmpq *best = goal_value(arena, search->goal, search->best);
    const char *task =
        string_format(arena, "best %s; trying order %zu, degree %s, %s",
                      best ? rational_decimal(arena, best, 6, ROUND_UP) : "none", problem->order,
                      get_text(settings, "degree"), get_text(settings, "solver"));
    const double seconds =
        fmin(share * (search->end - clock_now()), call->session.preferences.timeout);
    json_t *answer = goal_complete(
        call, search->goal, ask_briefly(call, goal_question(search->goal, problem), seconds, task));
    if (!answer)
        return NULL;
    const bool whole = !get_flag(answer, "partial");
    const bool improved =
        whole && has_bound(answer) && gains(arena, goal_value(arena, search->goal, answer), best);
    json_array_append_new(
        array_at(call->result, "trials"),
        json_pack("{s:O, s:O, s:b}", "settings", settings, "bound", answer, "improved", improved));
    put_text(call->result, "cost", get_text(answer, "cost"));
    if (improved) {
        search->winner = *problem;
        search->best = answer;
    }
    return whole ? answer : NULL;
}

static void climb(Search *search, Lane *lane, size_t index, double share) {
    Arena *arena = search->call->arena;
    Problem problem = search->call->entry->problem;
    problem.order = ORDERS[lane->rung++];
    problem.degree = LANES[index].degree;
    problem.solver = LANES[index].solver;
    const double start = clock_now();
    const json_t *answer = try_problem(search, &problem, share);
    lane->seconds += (clock_now() - start) / LANES[index].weight;
    lane->failures += has_bound(answer) ? 1 : PATIENCE;
    FOR_EACH_ITEM (method, json_object_get(answer, "methods")) {
        const fmpq *value = goal_value(arena, search->goal, method);
        if (!has_text(method, "by", "exponential") && gains(arena, value, lane->least)) {
            lane->least = value;
            lane->failures = 0;
        }
    }
}

static void explore(Search *search) {
    Lane lanes[COUNT_OF(LANES)] = {0};
    while (!interrupted && search->end - clock_now() > 0.01) {
        Lane *next = NULL;
        size_t open = 0;
        for (Lane *lane = lanes; lane < lanes + COUNT_OF(lanes); lane++) {
            if (lane->failures >= PATIENCE || lane->rung == COUNT_OF(ORDERS))
                continue;
            open++;
            next = next && next->seconds <= lane->seconds ? next : lane;
        }
        if (!next)
            return;
        const size_t index = (size_t)(next - lanes);
        climb(search, next, index, open == 1 ? 1 : LANES[index].weight / 8);
    }
}

static bool run_tune(Call *call) {
    Search search = {.call = call, .goal = goal_default(call), .winner = call->entry->problem};
    double seconds = DEFAULT_SECONDS;
    if (!goal_read_optional(&search.goal, call))
        return false;
    if (call_accept(call, "for") || call_accept(call, "budget") || call_at_number(call)) {
        const Word *word = call_take(call, "the time");
        if (!word || !seconds_read(&seconds, word->key, "the time", call->error))
            return false;
    }
    if (!call_end(call))
        return false;
    search.end = clock_now() + seconds;
    json_object_set(call->result, "goal", goal_to_json(call->arena, search.goal));
    try_problem(&search, &call->entry->problem, 0.5);
    const json_t *start = search.best;
    explore(&search);
    if (!json_object_get(call->result, "trials"))
        return false;
    goal_note(call, search.goal);
    call->entry->problem = search.winner;
    put_flag(call->result, "adopted", search.best != start);
    json_object_set(call->result, "settings", settings_to_json(call->arena, &search.winner, NULL));
    if (search.best)
        json_object_set_new(call->result, "bound", json_deep_copy(search.best));
    return true;
}

const Command TUNE = {
    .name = "tune",
    .summary = "search for the best order, degree and solver",
    .usage = "tune [tail D | deadline P] [for SECONDS]",
    .details = "Searches for up to 5 seconds, or as long as you say, and adopts the settings with "
               "the best bound. The bound is the one last asked for, or else 'deadline 1e-6'. "
               "Ctrl-C takes the best so far, and 'undo' goes back.",
    .example = "tune deadline 1e-6 for 1",
    .completions = "tail deadline for",
    .needs_program = true,
    .run = run_tune,
    .view = view_tune,
};
