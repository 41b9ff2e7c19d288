/* The process that answers one question, and the messages that it sends to the shell. */
#ifndef TAILBOUND_REPL_WORKER_CHILD_H
#define TAILBOUND_REPL_WORKER_CHILD_H

#include "engine/analysis/analysis.h"
#include "repl/worker/memo.h"

#include <sys/types.h>

/* One of the analysis_* functions, with its arguments. */
typedef struct Question Question;
struct Question {
    json_t *(*answer)(const Host *host, const Question *question, Error *error);
    const Problem *problem;
    const void *details;
};

/* A message is one of these bytes, then two strings, each ended by a NUL. */
typedef enum {
    MESSAGE_USED = 'u',     /* a key of the memo */
    MESSAGE_RECORD = 'r',   /* a key, a record */
    MESSAGE_PROGRESS = 'p', /* the activity */
    MESSAGE_PARTIAL = 'h',  /* JSON */
    MESSAGE_ANSWER = 'a',   /* JSON; the last message */
    MESSAGE_ERROR = 'e',    /* the message, "LINE COLUMN"; the last message */
} MessageKind;

typedef struct {
    pid_t shell;
    int pipe;
    Memo *memo;
    double deadline;
    const char *folder;
} Child;

/* To be called just after fork. */
_Noreturn void child_answer(Child *child, const Question *question);

#endif
