/* What the user last asked of each program. Notes choose defaults; they are not saved or undone.
 *
 *   moments, cost, warnings, assumptions   as last shown
 *   goals                                  of `tail` and `deadline`
 *   central                                true once asked
 *   sampling, exact, sweep                 the last `simulate`, `exact` and `sweep` */
#ifndef TAILBOUND_REPL_COMMANDS_NOTES_H
#define TAILBOUND_REPL_COMMANDS_NOTES_H

#include "repl/commands/shell.h"

/* The notes on a program, to read and change. */
json_t *notes_on(Shell *shell, const char *name);

/* Forgets the notes on programs that the session no longer has. */
void notes_prune(Shell *shell, const Session *session);

#endif
