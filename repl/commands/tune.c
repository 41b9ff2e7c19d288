/* The search over order, degree and solver.
 *
 * A strategy is a degree with a solver, and is tried at ever higher orders. The one that has had
 * the least time goes next, so that a slow one cannot starve the others. It ends when a trial runs
 * out of its share of the time, or when its moments have twice failed to gain.
 *
 * The search never loses: only whole answers are compared, each of which is what the goal's own
 * command would print, and the first is that of the present settings. */
#include "engine/base/clock.h"
#include "repl/base/numbers.h"
#include "repl/commands/ask.h"
#include "repl/commands/goal.h"
#include "repl/commands/table.h"
#include "repl/session/settings.h"
#include "repl/worker/signals.h"

#include <math.h>

enum { DEFAULT_SECONDS = 5, MOST_FAILURES = 2 };

static const size_t ORDERS[] = {1, 2, 4, 6, 8, 12, 16, 20, 24, 32, 40};

static const struct {
    Degree degree;
    Solver solver;
    double weight; /* its claim on the time */
} STRATEGIES[] = {
    {{DEGREE_AUTO, 0}, SOLVER_AUTO, 4},      {{DEGREE_PER_ORDER, 1}, SOLVER_LP, 1},
    {{DEGREE_PER_ORDER, 2}, SOLVER_LP, 1},   {{DEGREE_PER_ORDER, 2}, SOLVER_SDP, 1},
    {{DEGREE_PER_ORDER, 3}, SOLVER_LP, 0.5}, {{DEGREE_PER_ORDER, 4}, SOLVER_SDP, 0.5},
};

/* How far a strategy has come. */
typedef struct {
    size_t trials;
    size_t failures;
    double seconds;    /* over its weight */
    const fmpq *least; /* of its bounds from moments */
} Progress;

typedef struct {
    Call *call;
    Goal goal;
    double end;
    Problem winner;
    const json_t *best; /* the winner's answer; NULL before the first trial is whole */
} Tuning;

/* In these comparisons NULL is no bound, which is worse than any. */
static bool loses(const fmpq *value, const fmpq *old) {
    return old && (!value || fmpq_cmp(value, old) > 0);
}

/* By more than a thousandth, so that no heavier setting is adopted for a trifle. */
static bool gains(Arena *arena, const fmpq *value, const fmpq *old) {
    if (!value || !old)
        return value != NULL;
    return fmpq_cmp(value, rational_mul(arena, old, rational_parse(arena, "0.999", 10))) < 0;
}

/* An answer has two bounds, the best of all and the martingales' own. One of them must gain, and
 * neither may lose. */
static bool improves(const Tuning *tuning, const json_t *answer) {
    Arena *arena = tuning->call->arena;
    const fmpq *best = goal_value(arena, tuning->goal, answer);
    const fmpq *old_best =
        has_bound(tuning->best) ? goal_value(arena, tuning->goal, tuning->best) : NULL;
    const fmpq *own = goal_value(arena, tuning->goal, martingale_part(answer));
    const fmpq *old_own = goal_value(arena, tuning->goal, martingale_part(tuning->best));
    return has_bound(answer) && !loses(best, old_best) && !loses(own, old_own) &&
           (gains(arena, best, old_best) || gains(arena, own, old_own));
}

/* The whole answer, or NULL. The trial gets that share of the time that is left. */
static const json_t *try_problem(Tuning *tuning, Problem problem, double share) {
    Call *call = tuning->call;
    Arena *arena = call->arena;
    json_t *settings = settings_to_json(arena, &problem, NULL);
    const fmpq *best = goal_value(arena, tuning->goal, martingale_part(tuning->best));
    const char *task =
        string_format(arena, "best %s; trying order %zu, degree %s, %s",
                      best ? rational_decimal(arena, best, 6, ROUND_UP) : "none", problem.order,
                      get_text(settings, "degree"), get_text(settings, "solver"));
    Question question = goal_question(tuning->goal, &problem);
    question.problem.full_search = true;
    const double seconds = fmax(share * (tuning->end - clock_now()), 1e-3);
    json_t *answer = goal_complete(call, tuning->goal, ask_briefly(call, question, seconds, task));
    if (!answer)
        return NULL;
    const bool whole = !get_flag(answer, "partial");
    const bool improved = whole && improves(tuning, answer);
    json_array_append_new(
        array_at(call->result, "trials"),
        json_pack("{s:O, s:O, s:b}", "settings", settings, "bound", answer, "improved", improved));
    put_text(call->result, "cost", get_text(answer, "cost"));
    if (improved || (whole && !tuning->best)) {
        tuning->winner = problem;
        tuning->best = answer;
    }
    return whole ? answer : NULL;
}

static void try_next_order(Tuning *tuning, Progress *progress, size_t strategy, double share) {
    Arena *arena = tuning->call->arena;
    Problem problem = tuning->call->entry->problem;
    problem.order = ORDERS[progress->trials++];
    problem.degree = STRATEGIES[strategy].degree;
    problem.solver = STRATEGIES[strategy].solver;
    const double start = clock_now();
    const json_t *answer = try_problem(tuning, problem, share);
    progress->seconds += (clock_now() - start) / STRATEGIES[strategy].weight;
    progress->failures += martingale_part(answer) ? 1 : MOST_FAILURES;
    FOR_EACH_ITEM (method, json_object_get(answer, "methods")) {
        const fmpq *value = goal_value(arena, tuning->goal, method);
        const bool by_moments =
            is_by_martingale(method, "by") && !has_text(method, "by", "exponential");
        if (by_moments && gains(arena, value, progress->least)) {
            progress->least = value;
            progress->failures = 0;
        }
    }
}

static void explore(Tuning *tuning) {
    Progress all[COUNT_OF(STRATEGIES)] = {0};
    while (!interrupted && tuning->end - clock_now() > 0.01) {
        Progress *next = NULL;
        size_t open = 0;
        for (Progress *progress = all; progress < all + COUNT_OF(all); progress++) {
            if (progress->failures >= MOST_FAILURES || progress->trials == COUNT_OF(ORDERS))
                continue;
            open++;
            next = next && next->seconds <= progress->seconds ? next : progress;
        }
        if (!next)
            return;
        const size_t strategy = (size_t)(next - all);
        try_next_order(tuning, next, strategy, open == 1 ? 1 : STRATEGIES[strategy].weight / 8);
    }
}

static bool read_budget(double *seconds, Call *call) {
    if (!call_accept(call, "for") && !call_accept(call, "budget") && !call_at_number(call))
        return true;
    call_join_expression(call);
    const Word *word = call_take(call, "the time");
    return word && seconds_read(seconds, word->key, "the time", call->error);
}

static bool run_tune(Call *call) {
    Tuning tuning = {.call = call, .goal = goal_default(call), .winner = call->entry->problem};
    double seconds = DEFAULT_SECONDS;
    if (!goal_read_optional(&tuning.goal, call) || !read_budget(&seconds, call) || !call_end(call))
        return false;
    if (tuning.goal.kind == GOAL_CVAR)
        return REFUSE(
            call, "'tune' takes a tail or a deadline; a better deadline gives a better 'cvar' too");
    tuning.end = clock_now() + seconds;
    json_object_set(call->result, "goal", goal_to_json(call->arena, tuning.goal));
    const json_t *start = try_problem(&tuning, call->entry->problem, 1);
    if (!has_key(call->result, "trials"))
        return false;
    if (start)
        explore(&tuning);
    else
        put_flag(call->result, "partial", true);
    if (interrupted)
        put_flag(call->result, "interrupted", true);
    goal_note(call, tuning.goal);
    call->entry->problem = tuning.winner;
    put_flag(call->result, "adopted", tuning.best != start);
    json_object_set(call->result, "settings", settings_to_json(call->arena, &tuning.winner, NULL));
    if (has_bound(tuning.best)) {
        json_object_set_new(call->result, "bound", json_deep_copy(tuning.best));
        answer_keep(call, goal_question(tuning.goal, &tuning.winner), tuning.best);
    }
    return true;
}

const Command TUNE = {
    .name = "tune",
    .summary = "search for the best order, degree and solver",
    .usage = "tune [tail D | deadline P | quantile Q] [for SECONDS]",
    .details = "Searches for up to 5 seconds, or as long as you say, and adopts the settings with "
               "the best bound from the martingales. It never adopts worse ones. The bound is the "
               "one last asked for, or else 'deadline 1e-6'. "
               "Ctrl-C takes the best so far, and 'undo' goes back.",
    .example = "tune deadline 1e-6 for 1",
    .completions = "tail deadline quantile for",
    .needs_program = true,
    .run = run_tune,
    .view = view_tune,
};
