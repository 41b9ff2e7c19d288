/* Asks the engine in a process of its own, so that any question can be stopped at once, and so that
 * a crash or a lack of memory costs that question only. */
#ifndef TAILBOUND_REPL_WORKER_WORKER_H
#define TAILBOUND_REPL_WORKER_WORKER_H

#include "repl/worker/child.h"

/* All zeros is a worker that knows nothing yet. */
typedef struct {
    Memo memo;
    double busy_since; /* by clock_now; progress is shown from half a second after it */
    const char *task;  /* what the question is part of, for the status line; or NULL */

    /* The last child, which is dead or dying. The answer does not wait for its memory to be freed.
     */
    pid_t child;
    char folder[4096];
} Worker;

typedef enum {
    OUTCOME_ANSWERED,
    OUTCOME_REFUSED, /* the engine gave an error */
    OUTCOME_TIMEOUT,
    OUTCOME_INTERRUPTED,
    OUTCOME_CRASHED,
} Outcome;

/* Sets *answer, which the arena owns, to the answer, or else to the last partial one or NULL.
 * Every outcome but OUTCOME_ANSWERED sets the error. */
Outcome worker_ask(Arena *arena, json_t **answer, Worker *worker, const Question *question,
                   double seconds, Error *error);

void worker_close(Worker *worker);

#endif
