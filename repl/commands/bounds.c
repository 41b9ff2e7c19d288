/* The commands that ask for bounds. */
#include "repl/commands/ask.h"
#include "repl/commands/goal.h"
#include "repl/commands/notes.h"
#include "repl/commands/table.h"

/* Gives each moment its "previous" value, as it was last shown: null if it was not. After a change
 * that moved none of them, the result is "unchanged". */
static void compare_with_shown(Call *call, const json_t *moments) {
    json_t *notes = notes_on(call->shell, call->entry->name);
    const json_t *shown = owned(call->arena, json_incref(json_object_get(notes, "moments")));
    FOR_EACH_ITEM (moment, moments)
        json_object_del(moment, "reused");
    const bool comparable = has_text(notes, "cost", get_text(call->result, "cost"));
    json_object_set_new(notes, "moments", json_deep_copy(moments));
    put_text(notes, "cost", get_text(call->result, "cost"));
    if (!shown || !comparable)
        return;
    put_flag(call->result, "unchanged", call->automatic && json_equal(shown, moments));
    FOR_EACH_ITEM (moment, moments) {
        json_t *previous = json_array_get(shown, moment_index);
        json_object_set(moment, "previous", previous ? previous : json_null());
    }
}

static bool run_synth(Call *call) {
    if (!call_end(call) || !call_adopt(call, ask_synth(call, &call->entry->problem)))
        return false;
    const json_t *moments = json_object_get(call->result, "moments");
    if (!call->shell->json)
        compare_with_shown(call, moments);
    bool bounded = false;
    FOR_EACH_ITEM (moment, moments)
        bounded = bounded || has_bound(moment);
    call->shell->unbounded |= !bounded && !call->automatic;
    return true;
}

const Command SYNTH = {
    .name = "synth",
    .summary = "bound the moments of the runtime",
    .usage = "synth",
    .details = "Bounds E[T], E[T^2] and so on up to the order, under the worst scheduler. The "
               "shell does this by itself after each change; a script asks.",
    .terms = (const char *const[][2]){{"proved", "an exact certificate passed the checker"},
                                      {"assumed",
                                       "likewise, but on trusted annotations that were not proved"},
                                      {"none", "no bound was found; 'why' says more"},
                                      {"timeout", "time ran out; see 'set timeout'"},
                                      {"interrupted", "Ctrl-C came first"},
                                      {0}},
    .example = "synth",
    .needs_program = true,
    .run = run_synth,
    .view = view_synth,
};

static bool run_goal(Call *call, GoalKind kind) {
    Goal goal;
    if (!goal_read(&goal, call, kind) || !call_end(call) ||
        !call_adopt(call, goal_ask(call, goal, &call->entry->problem)))
        return false;
    goal_note(call, goal);
    call->shell->unbounded |= !has_bound(call->result);
    return true;
}

static bool run_tail(Call *call) {
    return run_goal(call, GOAL_TAIL);
}

const Command TAIL = {
    .name = "tail",
    .summary = "bound the probability of reaching a deadline",
    .usage = "tail D",
    .details = "Bounds Pr(T >= D) by the best of all proved methods, and names the winner.",
    .example = "tail 400",
    .needs_program = true,
    .run = run_tail,
    .view = view_tail,
};

static bool run_deadline(Call *call) {
    return run_goal(call, GOAL_DEADLINE);
}

const Command DEADLINE = {
    .name = "deadline",
    .summary = "find a deadline that is met with a given probability",
    .usage = "deadline P",
    .details = "Finds the least D whose bound on Pr(T >= D) is at most P, which may read 1e-6, "
               "0.01 or 1%.",
    .example = "deadline 1e-6",
    .needs_program = true,
    .run = run_deadline,
    .view = view_deadline,
};

static bool run_central(Call *call) {
    if (!call_end(call) ||
        !call_adopt(call, ask_partly(call, question_about(call, QUESTION_CENTRAL))))
        return false;
    put_flag(notes_on(call->shell, call->entry->name), "central", true);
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

static bool run_why(Call *call) {
    return call_end(call) && call_adopt(call, ask_partly(call, question_about(call, QUESTION_WHY)));
}

const Command WHY = {
    .name = "why",
    .summary = "say why an order has no bound, and what to try",
    .usage = "why",
    .details = "Names the loop and the condition that could not be met at the lowest order without "
               "a bound, and tries other settings.",
    .example = "degree 1\nwhy",
    .needs_program = true,
    .run = run_why,
    .view = view_why,
};
