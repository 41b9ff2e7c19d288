#include "repl/commands/goal.h"

#include "repl/commands/ask.h"
#include "repl/commands/notes.h"

static const struct {
    const char *command;
    const char *given, *sought; /* the keys of the two numbers in an answer */
    const char *what;
    QuestionKind question;
} KINDS[] = {
    [GOAL_TAIL] = {"tail", "deadline", "upper", "the deadline", QUESTION_TAIL},
    [GOAL_DEADLINE] = {"deadline", "probability", "deadline", "the probability", QUESTION_DEADLINE},
    [GOAL_CVAR] = {"cvar", "probability", "upper", "the share of the runs", QUESTION_CVAR},
};

bool goal_read(Goal *goal, Call *call, GoalKind kind) {
    const fmpq *given = call_number(call, KINDS[kind].what);
    if (!given)
        return false;
    const char *typed = call->words.items[call->next - 1].plain;
    if (fmpq_sgn(given) <= 0)
        return REFUSE(call, "%s must be above 0, not %.40s", KINDS[kind].what, typed);
    if (kind == GOAL_CVAR && fmpq_cmp_ui(given, 1) > 0)
        return REFUSE(call, "a share of the runs is at most 1, such as 0.05 or 5%%, not %.40s",
                      typed);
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

bool goal_is_next(const Call *call) {
    for (size_t kind = 0; kind < COUNT_OF(KINDS); kind++)
        if (call_at(call, KINDS[kind].command))
            return true;
    return call_at(call, "quantile");
}

bool goal_read_optional(Goal *goal, Call *call) {
    for (size_t kind = 0; kind < COUNT_OF(KINDS); kind++)
        if (call_accept(call, KINDS[kind].command))
            return goal_read(goal, call, (GoalKind)kind);
    return !call_accept(call, "quantile") || goal_read_quantile(goal, call);
}

Goal goal_default(Call *call) {
    const Notes *notes = notes_on(call->shell, call->entry->name);
    for (size_t i = notes->goal_count; i-- > 0;)
        if (notes->goal_kinds[i] != GOAL_CVAR)
            return notes_goal(call->arena, notes, i);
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
    return (Question){.kind = KINDS[goal.kind].question, .problem = *problem, .given = goal.given};
}

json_t *goal_ask(Call *call, Goal goal, const Problem *problem) {
    Question full = goal_question(goal, problem);
    full.problem.full_search = true;
    json_t *known = answer_recall(call, full); /* a brief search could only fall behind it */
    return goal_complete(call, goal,
                         known ? known : ask_partly(call, goal_question(goal, problem)));
}

json_t *goal_complete(Call *call, Goal goal, json_t *answer) {
    if (answer)
        put_number(call->arena, answer, KINDS[goal.kind].given, goal.given);
    return answer;
}

const fmpq *goal_value(Arena *arena, Goal goal, const json_t *answer) {
    return get_number(arena, answer, KINDS[goal.kind].sought);
}
