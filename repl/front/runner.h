/* Runs commands: dispatch, output, and what follows a change. */
#ifndef TAILBOUND_REPL_FRONT_RUNNER_H
#define TAILBOUND_REPL_FRONT_RUNNER_H

#include "repl/commands/shell.h"
#include "repl/session/autosave.h"

/* Start with `Runner runner = {.shell = shell}`. */
typedef struct {
    Shell *shell;
    Autosave autosave;
    json_t *saved;       /* the session as it was last autosaved */
    bool autosave_fails; /* and the user has been told */
    json_t *shown;       /* the current program as it was last synthesized for the user */
    json_t *cut_short;   /* the timeout that was set then, if that solve did not finish */
    json_t *drawn;       /* the session as the live plot shows it */
} Runner;

/* Runs commands until the shell's inputs end or it is to quit. False if a script was stopped. */
bool runner_drain(Runner *runner);

/* Runs a command for an argument of the command line, such as `load FILE`. It prints its result
 * only if it fails, or with `aloud`. */
bool runner_run(Runner *runner, const char *command, const char *argument, bool aloud);

/* Reports a failure that came before any command could run. */
void runner_fail(const Runner *runner, const char *command, const Error *error);

void runner_clear(Runner *runner);

#endif
