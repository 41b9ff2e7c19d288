/* Asks the engine in a process of its own, so that any question can be stopped at once, and so that
 * a crash or a lack of memory costs that question only.
 *
 * One child answers question after question, and the engine keeps its results in the child's
 * memory. It is replaced only after a timeout, Ctrl-C or a crash, or once it holds too much memory.
 * The shell has a copy of the memo, from which the next child resumes. */
#ifndef TAILBOUND_REPL_WORKER_WORKER_H
#define TAILBOUND_REPL_WORKER_WORKER_H

#include "repl/worker/memo.h"
#include "repl/worker/question.h"

#include <sys/types.h>

/* All zeros is a worker that knows nothing yet. */
typedef struct {
    Memo memo;
    pid_t child; /* or 0. One that was stopped is waited for later, so that no answer waits */
    bool serving;
    int questions, replies; /* the pipes, while it is serving */
    char folder[4096];
} Worker;

/* How long to wait for an answer, and what to show on a terminal meanwhile. */
typedef struct {
    double seconds; /* that the engine is told it has */
    double cutoff;  /* if above 0, the question is stopped after that many, unknown to the engine */
    double since;   /* when the command began, by clock_now */
    const char *task; /* what the question is part of, for the status line; or NULL */
    void (*preview)(Text *out, const json_t *partial); /* the lines above that; or NULL */
} Wait;

typedef enum {
    OUTCOME_ANSWERED,
    OUTCOME_REFUSED, /* the engine gave an error */
    OUTCOME_TIMEOUT,
    OUTCOME_INTERRUPTED,
    OUTCOME_CRASHED,
} WorkerOutcome;

/* Sets *answer, which the arena owns, to the answer, or else to the last partial one or NULL.
 * Every outcome but OUTCOME_ANSWERED sets the error. */
WorkerOutcome worker_ask(Arena *arena, json_t **answer, Worker *worker, const Question *question,
                         Wait wait, Error *error);

void worker_close(Worker *worker);

#endif
