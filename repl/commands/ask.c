#include "repl/commands/ask.h"

#include <stdlib.h>

/* Where an answer says that it has a bound. */
typedef enum { STATUS_NOWHERE, STATUS_AT_TOP, STATUS_BY_MOMENT } StatusPlace;

typedef struct {
    StatusPlace status;
    View *preview; /* of a partial answer, while the engine improves it */
} Form;

static Form form_of(QuestionKind kind) {
    switch (kind) {
    case QUESTION_MOMENTS:
        return (Form){STATUS_BY_MOMENT, preview_moments};
    case QUESTION_CENTRAL:
        return (Form){STATUS_BY_MOMENT, preview_central};
    case QUESTION_TAIL:
        return (Form){STATUS_AT_TOP, preview_tail};
    case QUESTION_DEADLINE:
        return (Form){STATUS_AT_TOP, preview_deadline};
    case QUESTION_CVAR:
        return (Form){STATUS_AT_TOP, preview_cvar};
    case QUESTION_EXACT:
    case QUESTION_EXACT_DEADLINE:
        return (Form){STATUS_NOWHERE, preview_exact};
    case QUESTION_CURVES:
    case QUESTION_WHY:
        return (Form){STATUS_AT_TOP, NULL};
    default:
        return (Form){STATUS_NOWHERE, NULL};
    }
}

Question question_about(const Call *call, QuestionKind kind) {
    Question question = {.kind = kind, .problem = call->entry->problem};
    question.problem.full_search = kind == QUESTION_TEMPLATES || kind == QUESTION_EXPLAIN ||
                                   kind == QUESTION_LP || kind == QUESTION_JOINT ||
                                   kind == QUESTION_SDPA;
    return question;
}

static Wait full_wait(const Call *call, QuestionKind kind) {
    return (Wait){.seconds = call->session.preferences.timeout,
                  .since = call->start,
                  .preview = form_of(kind).preview};
}

json_t *ask(Call *call, Question question) {
    json_t *answer;
    const WorkerOutcome outcome = worker_ask(call->arena, &answer, &call->shell->worker, &question,
                                             full_wait(call, question.kind), call->error);
    return outcome == OUTCOME_ANSWERED ? answer : NULL;
}

static void mark_unfinished(json_t *object, WorkerOutcome outcome, const Error *error) {
    if (!has_text(object, "status", "timeout"))
        return;
    if (outcome == OUTCOME_INTERRUPTED) {
        put_text(object, "status", "interrupted");
        json_object_del(object, "reason");
    } else if (outcome == OUTCOME_CRASHED) {
        put_text(object, "status", "none");
        put_text(object, "reason", error->message);
    }
}

/* An answer in which nothing is finished, or NULL if the question has no such answer. */
static json_t *blank_answer(Call *call, const Question *question) {
    const Problem *problem = &question->problem;
    const StatusPlace status = form_of(question->kind).status;
    const Program *program =
        status == STATUS_NOWHERE ? NULL : problem_check(call->arena, problem, call->error);
    if (!program)
        return NULL;
    const bool ticks =
        problem->cost == COST_TICKS || (problem->cost == COST_AUTO && program->has_ticks);
    json_t *answer = owned(call->arena, json_object());
    put_text(answer, "cost", ticks ? "ticks" : "steps");
    if (status == STATUS_AT_TOP)
        put_text(answer, "status", "timeout");
    for (size_t order = 1; status == STATUS_BY_MOMENT && order <= problem->order; order++) {
        json_t *moment = push_object(array_at(answer, "moments"));
        put_count(moment, "order", order);
        put_text(moment, "status", "timeout");
    }
    return answer;
}

static json_t *ask_worker(Call *call, const Question *question, Wait wait) {
    json_t *answer;
    const WorkerOutcome outcome =
        worker_ask(call->arena, &answer, &call->shell->worker, question, wait, call->error);
    if (outcome == OUTCOME_ANSWERED || outcome == OUTCOME_REFUSED)
        return outcome == OUTCOME_ANSWERED ? answer : NULL;
    if (!answer && outcome != OUTCOME_CRASHED)
        answer = blank_answer(call, question);
    if (!answer)
        return NULL;
    if (outcome == OUTCOME_CRASHED)
        put_warning(answer, "crash", 0, call->error->message);
    put_flag(answer, "partial", true);
    mark_unfinished(answer, outcome, call->error);
    FOR_EACH_ITEM (moment, json_object_get(answer, "moments"))
        mark_unfinished(moment, outcome, call->error);
    return answer;
}

/* An answer may improve on another try if it was cut short, or if a solver was in trouble. */
static bool is_final(QuestionKind kind, const json_t *answer) {
    FOR_EACH_ITEM (warning, json_object_get(answer, "warnings"))
        if (has_text(warning, "kind", "solver"))
            return false;
    const StatusPlace status = form_of(kind).status;
    if (!answer || status == STATUS_NOWHERE || get_flag(answer, "partial"))
        return false;
    FOR_EACH_ITEM (moment, json_object_get(answer, "moments"))
        if (has_text(moment, "status", "timeout"))
            return false;
    return status == STATUS_BY_MOMENT || has_bound(answer);
}

static json_t *recall_or_ask(Call *call, Question question, Wait wait) {
    json_t *answer = answer_recall(call, question);
    if (answer)
        return answer;
    answer = ask_worker(call, &question, wait);
    if (is_final(question.kind, answer))
        answer_keep(call, question, answer);
    return answer;
}

json_t *ask_partly(Call *call, Question question) {
    return recall_or_ask(call, question, full_wait(call, question.kind));
}

json_t *ask_briefly(Call *call, Question question, double seconds, const char *task) {
    Wait wait = full_wait(call, question.kind);
    wait.cutoff = seconds;
    wait.task = task;
    wait.preview = NULL;
    return recall_or_ask(call, question, wait);
}

/* The timeout is part of the key, since the engine leaves optional work undone when time is short.
 */
static const char *key_of(Call *call, const Question *question) {
    return string_format(call->arena, "%a %s", call->session.preferences.timeout,
                         question_encode(call->arena, question));
}

json_t *answer_recall(Call *call, Question question) {
    const char *record = memo_recall(&call->shell->answers, key_of(call, &question), 0);
    json_t *answer = record ? owned(call->arena, json_loads(record, 0, NULL)) : NULL;
    FOR_EACH_ITEM (moment, json_object_get(answer, "moments"))
        if (json_object_get(moment, "reused"))
            put_flag(moment, "reused", true);
    return answer;
}

void answer_keep(Call *call, Question question, const json_t *answer) {
    Memo *answers = &call->shell->answers;
    const char *key = key_of(call, &question);
    char *record = json_dumps(answer, JSON_COMPACT);
    memo_forget(answers, key);
    if (record)
        memo_remember(answers, key, record);
    memo_trim(answers);
    free(record);
}

bool call_adopt(Call *call, json_t *answer) {
    return answer && json_object_update(call->result, answer) == 0;
}

json_t *ask_synth(Call *call, const Problem *problem) {
    return ask_partly(call, (Question){.kind = QUESTION_MOMENTS, .problem = *problem});
}
