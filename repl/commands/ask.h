/* Questions to the engine, on behalf of a command. The call's arena owns each answer. */
#ifndef TAILBOUND_REPL_COMMANDS_ASK_H
#define TAILBOUND_REPL_COMMANDS_ASK_H

#include "repl/commands/call.h"

/* Defines NAME, an answer for a Question that needs only the problem. */
#define PLAIN_QUESTION(NAME, analysis)                                                             \
    static json_t *NAME(const Host *host, const Question *question, Error *error) {                \
        return analysis(host, question->problem, error);                                           \
    }

/* The whole answer, within the timeout, or NULL. */
json_t *ask(Call *call, Question question);

/* The answer, or as much of it as there was when the question was stopped; then what is unfinished
 * has the status "timeout", "interrupted" or, after a crash, "none". NULL if there is nothing. */
json_t *ask_partly(Call *call, Question question, double seconds);

/* As ask_partly, for an answer with "moments" or with a "status" of its own. Running out of time
 * and being interrupted are answers even when they come first. */
json_t *ask_moments(Call *call, Question question);
json_t *ask_status(Call *call, Question question, double seconds);

/* Answers that the shell keeps whole, to draw them again at once. The key names all that one
 * depends on. `answer_recall` gives NULL if there is none. */
json_t *answer_recall(Call *call, const char *key);
void answer_keep(Call *call, const char *key, const json_t *answer);

/* Moves an answer's fields to the result. False for NULL. */
bool call_adopt(Call *call, json_t *answer);

json_t *ask_synth(Call *call, const Problem *problem);

#endif
