/* The one table of commands. Each is defined, with its help, beside the code that runs it. */
#ifndef TAILBOUND_REPL_COMMANDS_TABLE_H
#define TAILBOUND_REPL_COMMANDS_TABLE_H

#include "repl/commands/call.h"

extern const Command LOAD, PROGRAM, RELOAD, EDIT;           /* loading.c */
extern const Command PROGRAMS, USE, DROP, LIST_TEXT, PIN;   /* programs.c */
extern const Command SET, ORDER, DEGREE, PARAM;             /* settings.c */
extern const Command INVARIANT, TEMPLATE, EXPLAIN;          /* locations.c */
extern const Command SYNTH, TAIL, DEADLINE, QUANTILE, CVAR; /* bounds.c */
extern const Command MEAN, VARIANCE, CENTRAL, WHY;          /* bounds.c */
extern const Command SWEEP, COMPARE;                        /* comparison.c */
extern const Command TUNE;                                  /* tune.c */
extern const Command SIMULATE, EXACT;                       /* truth.c */
extern const Command PLOT, LIVE;                            /* plot.c */
extern const Command SAVE, OPEN, UNDO, REDO, SOURCE, QUIT;  /* sessions.c */
extern const Command EXPORT, VERIFY;                        /* export.c */
extern const Command HELP;                                  /* help.c */
extern const Command TOUR;                                  /* tour.c */

typedef struct {
    const char *group; /* its heading in `help` */
    const Command *command;
} TableRow;

/* Ended by a row without a command. */
extern const TableRow COMMANDS[];

/* By its name in lower case, or by an alias. If there is none, the error suggests the nearest. */
const Command *command_find(const char *name, Error *error);

#endif
