/* The commands that ask for bounds. */
#include "repl/commands/ask.h"
#include "repl/commands/goal.h"
#include "repl/commands/notes.h"
#include "repl/commands/table.h"

/* Gives each moment its "previous" value, as it was last shown: null if it was not. After a change
 * that moved none of them, the result is "unchanged". */
static void compare_with_shown(Call *call, const json_t *moments, bool hasty) {
    Notes *notes = notes_on(call->shell, call->entry->name);
    const json_t *before = owned(call->arena, json_incref(notes->moments));
    FOR_EACH_ITEM (moment, moments)
        json_object_del(moment, "reused");
    json_keep(&notes->moments, owned(call->arena, json_deep_copy(call->result)));
    notes->unroll = call->entry->problem.unroll;
    if (call->automatic && has_text(before, "note", optional_text(call->result, "note")))
        json_object_del(call->result, "note");
    if (!has_text(before, "cost", get_text(call->result, "cost")))
        return;
    const json_t *shown = json_object_get(before, "moments");
    put_flag(call->result, "unchanged", call->automatic && json_equal(shown, moments));
    FOR_EACH_ITEM (moment, moments) {
        json_t *previous = json_array_get(shown, moment_index);
        if (hasty && has_text(previous, "solver", "grid") && !has_text(moment, "solver", "grid") &&
            has_key(previous, "templates")) {
            previous = json_object_get(previous, "templates"); /* like is compared with like */
            put_text(previous, "status", get_text(moment, "status"));
        }
        json_object_set(moment, "previous", previous ? previous : json_null());
    }
}

/* Whether the step after a change may show the martingales alone. Whoever changes `unroll` is
 * waiting for the grid; and after a grid that stood alone, their bounds would look like a loss. */
static bool may_skip_grid(const Notes *notes, const Problem *problem) {
    const json_t *mean = json_array_get(json_object_get(notes->moments, "moments"), 0);
    const bool alone = has_text(mean, "solver", "grid") && !has_key(mean, "templates");
    return notes->moments && notes->unroll == problem->unroll && !alone;
}

/* The word `full` asks for the martingales' own bound even where a table leaves no room. */
static bool read_problem(Problem *problem, Call *call) {
    *problem = call->entry->problem;
    problem->hasty =
        call->automatic && may_skip_grid(notes_on(call->shell, call->entry->name), problem);
    problem->full_search = get_flag(call->result, "each_method") || call_accept(call, "full");
    if (problem->full_search)
        put_flag(call->result, "full", true);
    return call_end(call);
}

static bool run_synth(Call *call) {
    Problem problem;
    if (!read_problem(&problem, call) || !call_adopt(call, ask_synth(call, &problem)))
        return false;
    const json_t *moments = json_object_get(call->result, "moments");
    if (!call->shell->json)
        compare_with_shown(call, moments, problem.hasty);
    bool bounded = false;
    FOR_EACH_ITEM (moment, moments)
        bounded = bounded || has_bound(moment);
    call->shell->unbounded |= !bounded && !call->automatic;
    return true;
}

const Command SYNTH = {
    .name = "synth",
    .summary = "bound the moments of the runtime",
    .usage = "synth [full]",
    .details = "Bounds E[T], E[T^2] and so on up to the order, under the worst scheduler. The "
               "shell does this by itself after each change, but does not then wait for a grid if "
               "the martingales have a bound, unless 'unroll' was changed. Where a table or a "
               "grid does better than the martingale, both are shown; 'full' is as for 'tail'.",
    .terms = (const char *const[][2]){{"proved", "an exact certificate passed the checker"},
                                      {"assumed",
                                       "likewise, but on trusted annotations that were not proved"},
                                      {"none", "no bound was found; 'why' says more"},
                                      {"timeout", "time ran out; see 'set timeout'"},
                                      {"interrupted", "Ctrl-C came first"},
                                      {0}},
    .example = "synth",
    .completions = "full |",
    .needs_program = true,
    .run = run_synth,
    .view = view_synth,
};

static bool run_goal(Call *call, Goal goal) {
    if (goal.kind != GOAL_CVAR && call_accept(call, "methods"))
        put_flag(call->result, "each_method", true);
    Problem problem;
    if (!read_problem(&problem, call) || !call_adopt(call, goal_ask(call, goal, &problem)))
        return false;
    goal_note(call, goal);
    call->shell->unbounded |= !has_bound(call->result);
    return true;
}

static bool run_tail(Call *call) {
    Goal goal;
    return goal_read(&goal, call, GOAL_TAIL) && run_goal(call, goal);
}

const Command TAIL = {
    .name = "tail",
    .summary = "bound the probability of reaching a deadline",
    .usage = "tail D [full | methods]",
    .details = "Bounds Pr(T >= D) by the best of all proved methods, and names the winner. A table "
               "or a grid also bounds the truth from below. Where that leaves no room, the "
               "martingales get only a brief search, unless you add 'full'. 'methods' does that "
               "too, and lists the bound of each method.",
    .example = "tail 400",
    .completions = "| full methods",
    .needs_program = true,
    .run = run_tail,
    .view = view_tail,
};

static bool run_deadline(Call *call) {
    Goal goal;
    return goal_read(&goal, call, GOAL_DEADLINE) && run_goal(call, goal);
}

const Command DEADLINE = {
    .name = "deadline",
    .summary = "find a deadline that is met with a given probability",
    .usage = "deadline P [full | methods]",
    .details = "Finds the least D whose bound on Pr(T >= D) is at most P, which may read 1e-6, "
               "1% or 2^-20. A table or a grid also shows that no much smaller D holds. 'full' and "
               "'methods' are as for 'tail'.",
    .example = "deadline 1e-6",
    .completions = "| full methods",
    .needs_program = true,
    .run = run_deadline,
    .view = view_deadline,
};

static bool run_quantile(Call *call) {
    Goal goal;
    if (!goal_read_quantile(&goal, call))
        return false;
    Arena *arena = call->arena;
    put_number(arena, call->result, "quantile",
               rational_sub(arena, rational_of(arena, 1), goal.given));
    return run_goal(call, goal);
}

const Command QUANTILE = {
    .name = "quantile",
    .summary = "find a deadline that a given share of the runs stays below",
    .usage = "quantile Q [full | methods]",
    .details = "It is 'deadline' for 1 - Q: at least the share Q of the runs costs less than D.",
    .example = "quantile 99%",
    .completions = "| full methods",
    .needs_program = true,
    .run = run_quantile,
    .view = view_deadline,
};

static bool run_cvar(Call *call) {
    Goal goal;
    return goal_read(&goal, call, GOAL_CVAR) && run_goal(call, goal);
}

const Command CVAR = {
    .name = "cvar",
    .summary = "bound the mean cost of the worst runs",
    .usage = "cvar P [full]",
    .details = "Bounds the conditional value at risk: the mean of T over the share P of the runs "
               "that cost most. 'cvar 1' is the mean. 'full' is as for 'tail'.",
    .example = "cvar 5%",
    .completions = "| full",
    .needs_program = true,
    .run = run_cvar,
    .view = view_cvar,
};

static bool run_central(Call *call) {
    if (!call_end(call) ||
        !call_adopt(call, ask_partly(call, question_about(call, QUESTION_CENTRAL))))
        return false;
    notes_on(call->shell, call->entry->name)->central = true;
    return true;
}

const Command CENTRAL = {
    .name = "central",
    .summary = "bound the mean, the variance and higher central moments",
    .usage = "central",
    .details = "Each interval holds for every scheduler. Lower bounds need an optional-stopping "
               "condition, and a note says so where that could not be proved.",
    .example = "central",
    .needs_program = true,
    .run = run_central,
    .view = view_central,
};

/* Whether the two ends of a row lie within a part in 20. */
static bool is_narrow(Arena *arena, const json_t *row) {
    const fmpq *lower = get_number(arena, row, "lower");
    const fmpq *upper = get_number(arena, row, "upper");
    return lower && upper &&
           fmpq_cmp(rational_mul(arena, upper, rational_of(arena, 20)),
                    rational_mul(arena, lower, rational_of(arena, 21))) <= 0;
}

/* Whether a row's end is better than the old row's: further in the direction of that sign. */
static bool moves_end(Arena *arena, const json_t *row, const json_t *old, const char *end,
                      int sign) {
    const fmpq *now = get_number(arena, row, end);
    const fmpq *before = get_number(arena, old, end);
    return now && (!before || sign * fmpq_cmp(now, before) > 0);
}

static json_t *row_of(const json_t *answer, size_t order) {
    return json_array_get(json_object_get(answer, "moments"), order - 1);
}

/* Higher orders cost more, and can only help a row that is still wide. They may also take from it,
 * as a grid then spreads its work over longer runs. */
static json_t *ask_central_row(Call *call, size_t order) {
    Question all = question_about(call, QUESTION_CENTRAL);
    Question own = all;
    own.problem.order = order;
    json_t *known = all.problem.order > order ? answer_recall(call, all) : NULL;
    json_t *answer = known ? known : ask_partly(call, own);
    const json_t *row = row_of(answer, order);
    if (known || all.problem.order <= order || !has_bound(row) || get_flag(answer, "partial") ||
        is_narrow(call->arena, row))
        return answer;
    json_t *further = ask_partly(call, all);
    if (!further || get_flag(further, "partial"))
        return answer;
    const bool gains = moves_end(call->arena, row_of(further, order), row, "upper", -1) ||
                       moves_end(call->arena, row_of(further, order), row, "lower", 1);
    return gains ? further : answer;
}

/* The row's fields stand in the result itself, and also as the only one of its "moments". */
static bool run_central_row(Call *call, size_t order) {
    if (!call_end(call) || !call_adopt(call, ask_central_row(call, order)))
        return false;
    json_t *row = row_of(call->result, order);
    json_object_update(call->result, row);
    json_object_set_new(call->result, "moments", json_pack("[O*]", row));
    notes_on(call->shell, call->entry->name)->central = true;
    return true;
}

static bool run_mean(Call *call) {
    return run_central_row(call, 1);
}

const Command MEAN = {
    .name = "mean",
    .summary = "bound the mean from both sides",
    .usage = "mean",
    .details = "It is the first row of 'central'.",
    .example = "mean",
    .needs_program = true,
    .run = run_mean,
    .view = view_central_row,
};

static bool run_variance(Call *call) {
    return run_central_row(call, 2);
}

const Command VARIANCE = {
    .name = "variance",
    .summary = "bound the variance from both sides",
    .usage = "variance",
    .details = "It is the second row of 'central', and works at order 1 too.",
    .example = "variance",
    .needs_program = true,
    .run = run_variance,
    .view = view_central_row,
};

static bool run_why(Call *call) {
    Question question = question_about(call, QUESTION_WHY);
    return read_problem(&question.problem, call) && call_adopt(call, ask_partly(call, question));
}

const Command WHY = {
    .name = "why",
    .summary = "say why an order has no bound, and what to try",
    .usage = "why [full]",
    .details = "Names the loop and the condition that could not be met at the lowest order without "
               "a bound, and tries other settings. With 'full' it does so for the martingales, "
               "even where another method has a bound.",
    .example = "degree 1\nwhy",
    .completions = "full |",
    .needs_program = true,
    .run = run_why,
    .view = view_why,
};
