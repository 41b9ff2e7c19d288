#include "repl/commands/goal.h"

#include "repl/base/numbers.h"
#include "repl/commands/ask.h"
#include "repl/commands/notes.h"

enum { NOTED_GOALS = 16 };

static const struct {
    const char *command, *given, *sought, *what;
} KINDS[] = {
    [GOAL_TAIL] = {"tail", "deadline", "upper", "the deadline"},
    [GOAL_DEADLINE] = {"deadline", "probability", "deadline", "the probability"},
};

bool goal_read(Goal *goal, Call *call, GoalKind kind) {
    const Word *word = call_take(call, KINDS[kind].what);
    const fmpq *given =
        word ? number_read(call->arena, word->plain, KINDS[kind].what, call->error) : NULL;
    if (!given)
        return false;
    if (fmpq_sgn(given) <= 0)
        return REFUSE(call, "%s must be above 0, not %.40s", KINDS[kind].what, word->plain);
    if (kind == GOAL_DEADLINE && fmpq_cmp_ui(given, 1) > 0)
        return REFUSE(
            call,
            "a probability is at most 1; for the chance of reaching a deadline, use 'tail %.40s'",
            word->plain);
    *goal = (Goal){kind, given};
    return true;
}

bool goal_read_optional(Goal *goal, Call *call) {
    if (call_accept(call, "tail"))
        return goal_read(goal, call, GOAL_TAIL);
    return !call_accept(call, "deadline") || goal_read(goal, call, GOAL_DEADLINE);
}

Goal goal_default(Call *call) {
    const json_t *goals = json_object_get(notes_on(call->shell, call->entry->name), "goals");
    if (json_array_size(goals) > 0)
        return goal_from_json(call->arena, json_array_get(goals, json_array_size(goals) - 1));
    return (Goal){GOAL_DEADLINE, rational_parse(call->arena, "1e-6", 10)};
}

void goal_note(Call *call, Goal goal) {
    json_t *goals = array_at(notes_on(call->shell, call->entry->name), "goals");
    json_t *latest = goal_to_json(call->arena, goal);
    FOR_EACH_ITEM (earlier, goals)
        if (json_equal(earlier, latest))
            json_array_remove(goals, earlier_index);
    json_array_append(goals, latest);
    if (json_array_size(goals) > NOTED_GOALS)
        json_array_remove(goals, 0);
}

json_t *goal_to_json(Arena *arena, Goal goal) {
    json_t *object = owned(arena, json_object());
    put_text(object, "command", KINDS[goal.kind].command);
    put_number(arena, object, KINDS[goal.kind].given, goal.given);
    return object;
}

Goal goal_from_json(Arena *arena, const json_t *object) {
    const GoalKind kind = has_text(object, "command", "tail") ? GOAL_TAIL : GOAL_DEADLINE;
    return (Goal){kind, get_number(arena, object, KINDS[kind].given)};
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
