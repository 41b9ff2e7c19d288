/* Questions to the engine, on behalf of a command. The call's arena owns each answer. */
#ifndef TAILBOUND_REPL_COMMANDS_ASK_H
#define TAILBOUND_REPL_COMMANDS_ASK_H

#include "repl/commands/call.h"

/* A question about the current program, with no argument yet. One that is about the templates
 * themselves gives them their full search. */
Question question_about(const Call *call, QuestionKind kind);

/* The whole answer, within the timeout, or NULL. */
json_t *ask(Call *call, Question question);

/* The answer, or as much of it as there was when the question was stopped; then what is unfinished
 * has the status "timeout", "interrupted" or, after a crash, "none". Where the answer has "moments"
 * or a "status", running out of time and being interrupted are answers even when they come first.
 * NULL if there is nothing.
 *
 * A bound that was found in full is kept, and the same question then gets it at once. */
json_t *ask_partly(Call *call, Question question);

/* As ask_partly, but it is stopped after these seconds. The engine still plans for the whole
 * timeout, so an answer that is whole is the one that ask_partly would give. `task` goes before the
 * progress on the status line. */
json_t *ask_briefly(Call *call, Question question, double seconds, const char *task);

/* The answers that are kept. `answer_recall` gives NULL if there is none. */
json_t *answer_recall(Call *call, Question question);
void answer_keep(Call *call, Question question, const json_t *answer);

/* Moves an answer's fields to the result. False for NULL. */
bool call_adopt(Call *call, json_t *answer);

json_t *ask_synth(Call *call, const Problem *problem);

#endif
