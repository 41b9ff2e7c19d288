/* The process that answers the shell's questions, one after another. */
#ifndef TAILBOUND_REPL_WORKER_CHILD_H
#define TAILBOUND_REPL_WORKER_CHILD_H

#include "repl/worker/memo.h"

#include <sys/types.h>

typedef struct {
    pid_t shell;
    int questions, replies; /* its ends of the two pipes */
    Memo *memo;             /* the shell's as it was at the fork, and its own from then on */
    const char *folder;     /* for CSDP */
} Child;

/* To be called just after fork. It ends when the shell does. */
_Noreturn void child_serve(Child *child);

#endif
