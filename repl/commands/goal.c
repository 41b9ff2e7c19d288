#include "repl/commands/goal.h"

#include "repl/commands/ask.h"
#include "repl/commands/notes.h"

static const struct {
    const char *command, *given, *sought, *what;
} KINDS[] = {
    [GOAL_TAIL] = {"tail", "deadline", "upper", "the deadline"},
    [GOAL_DEADLINE] = {"deadline", "probability", "deadline", "the probability"},
};

bool goal_read(Goal *goal, Call *call, GoalKind kind) {
    const fmpq *given = call_number(call, KINDS[kind].what);
    if (!given)
        return false;
    const char *typed = call->words.items[call->next - 1].plain;
    if (fmpq_sgn(given) <= 0)
        return REFUSE(call, "%s must be above 0, not %.40s", KINDS[kind].what, typed);
    if (kind == GOAL_DEADLINE && fmpq_cmp_ui(given, 1) > 0)
        return REFUSE(
            call,
            "a probability is at most 1; for the chance of reaching a deadline, use 'tail %.40s'",
            typed);
    *goal = (Goal){kind, given};
    return true;
}

bool goal_read_quantile(Goal *goal, Call *call) {
    const fmpq *share = call_number(call, "the quantile");
    if (!share)
        return false;
    if (fmpq_sgn(share) < 0 || fmpq_cmp_ui(share, 1) >= 0)
        return REFUSE(call, "a quantile is at least 0 and below 1, such as 0.99 or 99%%, not %.40s",
                      call->words.items[call->next - 1].plain);
    *goal = (Goal){GOAL_DEADLINE, rational_sub(call->arena, rational_of(call->arena, 1), share)};
    return true;
}

bool goal_read_optional(Goal *goal, Call *call) {
    if (call_accept(call, "tail"))
        return goal_read(goal, call, GOAL_TAIL);
    if (call_accept(call, "quantile"))
        return goal_read_quantile(goal, call);
    return !call_accept(call, "deadline") || goal_read(goal, call, GOAL_DEADLINE);
}

Goal goal_default(Call *call) {
    const Notes *notes = notes_on(call->shell, call->entry->name);
    if (notes->goal_count > 0)
        return notes_goal(call->arena, notes, notes->goal_count - 1);
    return (Goal){GOAL_DEADLINE, rational_parse(call->arena, "1e-6", 10)};
}

void goal_note(Call *call, Goal goal) {
    notes_add_goal(notes_on(call->shell, call->entry->name), goal);
}

json_t *goal_to_json(Arena *arena, Goal goal) {
    json_t *object = owned(arena, json_object());
    put_text(object, "command", KINDS[goal.kind].command);
    put_number(arena, object, KINDS[goal.kind].given, goal.given);
    return object;
}

Question goal_question(Goal goal, const Problem *problem) {
    return (Question){.kind = goal.kind == GOAL_TAIL ? QUESTION_TAIL : QUESTION_DEADLINE,
                      .problem = *problem,
                      .given = goal.given};
}

json_t *goal_ask(Call *call, Goal goal, const Problem *problem) {
    return goal_complete(call, goal, ask_partly(call, goal_question(goal, problem)));
}

json_t *goal_complete(Call *call, Goal goal, json_t *answer) {
    if (answer)
        put_number(call->arena, answer, KINDS[goal.kind].given, goal.given);
    return answer;
}

const fmpq *goal_value(Arena *arena, Goal goal, const json_t *answer) {
    return get_number(arena, answer, KINDS[goal.kind].sought);
}
