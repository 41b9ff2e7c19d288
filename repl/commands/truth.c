#include "repl/commands/truth.h"

#include "repl/commands/ask.h"
#include "repl/commands/goal.h"
#include "repl/commands/notes.h"
#include "repl/commands/table.h"

enum { DEFAULT_RUNS = 100000, DEFAULT_STEP_LIMIT = 1000000 };

/* What a question is kept under for plots. The truth does not depend on the templates, so a change
 * of order or degree finds it again; only the greedy scheduler follows them. */
static Question for_plots(Question question) {
    if (!question.simulate.sampling.greedy)
        question.problem = problem_process(&question.problem);
    return question;
}

/* An answer that can be drawn is kept; a sample that was cut short, as one of that many runs. */
static json_t *run_experiment(Call *call, Question question) {
    json_t *answer = ask_partly(call, question);
    if (answer && question.kind == QUESTION_SIMULATE && question.simulate.deadlines.count == 0) {
        question.simulate.sampling.runs = get_count(answer, "runs");
        answer_keep(call, for_plots(question), answer);
    } else if (answer && question.exact.curve && !get_flag(answer, "partial")) {
        answer_keep(call, for_plots(question), answer);
    }
    return answer;
}

static json_t *recall_or_run(Call *call, Question question) {
    json_t *answer = answer_recall(call, for_plots(question));
    return answer ? answer : run_experiment(call, question);
}

static const Sampling DEFAULT_SAMPLING = {
    .runs = DEFAULT_RUNS, .seed = 1, .step_limit = DEFAULT_STEP_LIMIT};

json_t *truth_sampled(Call *call, const Entry *entry, size_t runs) {
    const Sampling last = notes_on(call->shell, entry->name)->sampling;
    Sampling sampling = last.runs > 0 ? last : DEFAULT_SAMPLING;
    sampling.runs = runs ? runs : sampling.runs;
    return recall_or_run(call, (Question){.kind = QUESTION_SIMULATE,
                                          .problem = entry->problem,
                                          .simulate = {.sampling = sampling}});
}

json_t *truth_exact(Call *call, const Entry *entry, double horizon) {
    const size_t states = notes_on(call->shell, entry->name)->exact_states;
    return recall_or_run(
        call, (Question){.kind = QUESTION_EXACT,
                         .problem = entry->problem,
                         .given = rational_from_double(call->arena, horizon),
                         .exact = {states > DEFAULT_STATES ? states : DEFAULT_STATES, true}});
}

static bool take_large(Call *call, uint64_t *value, const char *what, size_t least) {
    size_t count = 0;
    const bool ok = call_count(call, &count, what, least, MAX_COUNT);
    *value = count;
    return ok;
}

/* Keeps them ascending. */
static bool add_deadline(Question *question, Call *call) {
    Goal goal;
    if (!goal_read(&goal, call, GOAL_TAIL))
        return false;
    const double deadline = rational_to_double(goal.given, ROUND_DOWN);
    for (size_t i = 0; i < question->simulate.deadlines.count; i++)
        if (question->simulate.deadlines.items[i] == deadline)
            return true;
    LIST_PUSH(call->arena, &question->simulate.deadlines, deadline);
    for (double *at = question->simulate.deadlines.items + question->simulate.deadlines.count - 1;
         at > question->simulate.deadlines.items && at[-1] > deadline; at--) {
        at[0] = at[-1];
        at[-1] = deadline;
    }
    return true;
}

static bool read_sampling_option(Question *question, Call *call) {
    if (call_accept(call, "runs") || call_at_number(call))
        return take_large(call, &question->simulate.sampling.runs, "the number of runs", 1);
    if (call_accept(call, "seed"))
        return take_large(call, &question->simulate.sampling.seed, "the seed", 0);
    if (call_accept(call, "limit"))
        return take_large(call, &question->simulate.sampling.step_limit, "the step limit", 1);
    if (call_accept(call, "tail"))
        return add_deadline(question, call);
    const bool announced = call_accept(call, "scheduler");
    question->simulate.sampling.greedy = call_accept(call, "greedy");
    if (question->simulate.sampling.greedy || call_accept(call, "random"))
        return true;
    return announced ? REFUSE(call, "the scheduler is 'random' or 'greedy'") : call_end(call);
}

static bool run_simulate(Call *call) {
    Question question = question_about(call, QUESTION_SIMULATE);
    question.simulate.sampling = DEFAULT_SAMPLING;
    while (call_peek(call))
        if (!read_sampling_option(&question, call))
            return false;
    if (!call_adopt(call, run_experiment(call, question)))
        return false;
    if (question.simulate.deadlines.count > 0)
        put_flag(call->result, "chosen_deadlines", true);
    question.simulate.sampling.runs = get_count(call->result, "runs");
    notes_on(call->shell, call->entry->name)->sampling = question.simulate.sampling;
    call->redraw = true;
    return true;
}

const Command SIMULATE = {
    .name = "simulate",
    .summary = "estimate the true moments and tail by sampling",
    .usage = "simulate [RUNS] [OPTION]...",
    .details = "Runs the program 100000 times, or RUNS times. The figures are estimates with "
               "confidence intervals, not bounds. Later plots of the program show them too.",
    .terms =
        (const char *const[][2]){{"seed N", "the same seed gives the same runs; default 1"},
                                 {"limit STEPS", "cut a run off here, and report it; default 1e6"},
                                 {"random", "demonic choices are made at random (the default)"},
                                 {"greedy", "they follow the supermartingale, toward long runs"},
                                 {"tail D", "estimate Pr(T >= D); may be repeated"},
                                 {0}},
    .example = "simulate 20000 seed 7 tail 100",
    .completions = "seed limit random greedy tail",
    .needs_program = true,
    .run = run_simulate,
    .view = view_simulate,
};

static bool run_exact(Call *call) {
    Goal goal = {0};
    size_t states = DEFAULT_STATES;
    if (!goal_read_optional(&goal, call) || (!goal.given && !goal_read(&goal, call, GOAL_TAIL)))
        return false;
    if (goal.kind == GOAL_CVAR)
        return REFUSE(call, "'exact' takes D or 'deadline P'; 'cvar P' already uses the true tail");
    const bool tail = goal.kind == GOAL_TAIL;
    if ((tail && call_accept(call, "states") &&
         !call_count(call, &states, "the budget of states", 1, MAX_COUNT)) ||
        !call_end(call))
        return false;
    Question question = question_about(call, tail ? QUESTION_EXACT : QUESTION_EXACT_DEADLINE);
    question.given = goal.given;
    question.exact.states = tail ? states : 0;
    if (!call_adopt(call, goal_complete(call, goal, ask_partly(call, question))))
        return false;
    notes_on(call->shell, call->entry->name)->exact_states = states;
    call->redraw = true;
    return true;
}

const Command EXACT = {
    .name = "exact",
    .summary = "enclose the true tail or the true deadline",
    .usage = "exact D [states N]\nexact deadline P",
    .details = "Encloses Pr(T >= D) under the worst scheduler, or the least D for which that is at "
               "most P, "
               "by a table of the states or a grid of cells. 'set unroll' allows more work, and so "
               "does a budget "
               "of N states (default 2e6).",
    .example = "exact 400\nexact deadline 1e-6",
    .completions = "deadline quantile | states",
    .needs_program = true,
    .run = run_exact,
    .view = view_exact,
};
