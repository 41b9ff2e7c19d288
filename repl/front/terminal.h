/* The person at the terminal, through GNU Readline. */
#ifndef TAILBOUND_REPL_FRONT_TERMINAL_H
#define TAILBOUND_REPL_FRONT_TERMINAL_H

#include "repl/commands/shell.h"

/* Sets up completion from this shell, and reads the history of earlier sessions. */
void terminal_open(const Shell *shell);
void terminal_close(void);

/* Ctrl-C clears the line at the usual prompt, and is a failure at any other. */
Refill terminal_read;

#endif
