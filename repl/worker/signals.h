/* Ctrl-C, Ctrl-Z, and leaving nothing behind when the shell is told to end. */
#ifndef TAILBOUND_REPL_WORKER_SIGNALS_H
#define TAILBOUND_REPL_WORKER_SIGNALS_H

#include <signal.h>
#include <sys/types.h>

/* Set by SIGINT, which does nothing else. Whoever starts the next command clears it. */
extern volatile sig_atomic_t interrupted;

void signals_install(void);

/* A signal that ends this process first kills the group and removes CSDP's folder. The folder's
 * path must stay valid until the next call. A group of 0 ends the watch. */
void signals_watch(pid_t group, const char *folder);

#endif
