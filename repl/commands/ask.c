#include "repl/commands/ask.h"

#include <stdlib.h>

json_t *ask(Call *call, Question question) {
    json_t *answer;
    const Outcome outcome = worker_ask(call->arena, &answer, &call->shell->worker, &question,
                                       call->session.preferences.timeout, call->error);
    return outcome == OUTCOME_ANSWERED ? answer : NULL;
}

static void mark_unfinished(json_t *object, Outcome outcome, const Error *error) {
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

/* An answer in which nothing is finished. */
typedef void Blank(json_t *answer, const Problem *problem);

static json_t *ask_or_blank(Call *call, Question question, double seconds, Blank *blank) {
    json_t *answer;
    const Outcome outcome =
        worker_ask(call->arena, &answer, &call->shell->worker, &question, seconds, call->error);
    if (outcome == OUTCOME_ANSWERED || outcome == OUTCOME_REFUSED)
        return outcome == OUTCOME_ANSWERED ? answer : NULL;
    if (!answer) {
        const Program *program = blank && outcome != OUTCOME_CRASHED
                                     ? problem_check(call->arena, question.problem, call->error)
                                     : NULL;
        if (!program)
            return NULL;
        const Cost cost = question.problem->cost;
        answer = owned(call->arena, json_object());
        put_text(answer, "cost",
                 cost == COST_TICKS || (cost == COST_AUTO && program->has_ticks) ? "ticks"
                                                                                 : "steps");
        blank(answer, question.problem);
    }
    if (outcome == OUTCOME_CRASHED)
        put_warning(answer, 0, call->error->message);
    put_flag(answer, "partial", true);
    mark_unfinished(answer, outcome, call->error);
    FOR_EACH_ITEM (moment, json_object_get(answer, "moments"))
        mark_unfinished(moment, outcome, call->error);
    return answer;
}

json_t *ask_partly(Call *call, Question question, double seconds) {
    return ask_or_blank(call, question, seconds, NULL);
}

static void blank_moments(json_t *answer, const Problem *problem) {
    for (size_t order = 1; order <= problem->order; order++) {
        json_t *moment = push_object(array_at(answer, "moments"));
        put_count(moment, "order", order);
        put_text(moment, "status", "timeout");
    }
}

json_t *ask_moments(Call *call, Question question) {
    return ask_or_blank(call, question, call->session.preferences.timeout, blank_moments);
}

static void blank_status(json_t *answer, const Problem *problem) {
    (void)problem;
    put_text(answer, "status", "timeout");
}

json_t *ask_status(Call *call, Question question, double seconds) {
    return ask_or_blank(call, question, seconds, blank_status);
}

json_t *answer_recall(Call *call, const char *key) {
    Memo *memo = &call->shell->worker.memo;
    memo_touch(memo, key);
    const char *record = memo_recall(memo, key, 0);
    return record ? owned(call->arena, json_loads(record, 0, NULL)) : NULL;
}

void answer_keep(Call *call, const char *key, const json_t *answer) {
    char *record = json_dumps(answer, JSON_COMPACT);
    memo_forget(&call->shell->worker.memo, key);
    if (record)
        memo_remember(&call->shell->worker.memo, key, record);
    free(record);
}

bool call_adopt(Call *call, json_t *answer) {
    return answer && json_object_update(call->result, answer) == 0;
}

PLAIN_QUESTION(answer_moments, analysis_moments)

json_t *ask_synth(Call *call, const Problem *problem) {
    return ask_moments(call, (Question){answer_moments, problem, NULL});
}
