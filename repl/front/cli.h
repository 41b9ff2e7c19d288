/* The command line. */
#ifndef TAILBOUND_REPL_FRONT_CLI_H
#define TAILBOUND_REPL_FRONT_CLI_H

/* Runs tailbound, and returns its exit status. */
int cli_main(int argc, char **argv);

#endif
