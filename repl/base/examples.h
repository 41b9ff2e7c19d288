/* The catalogue of the bundled programs and scripts. */
#ifndef TAILBOUND_REPL_BASE_EXAMPLES_H
#define TAILBOUND_REPL_BASE_EXAMPLES_H

#include "repl/base/files.h"

typedef struct {
    const char *name;
    const char *summary; /* its first line, if that is a comment; else "" */
    const char *group;
    bool is_script;
} Example;

typedef LIST(Example) Examples;

/* The programs as the folder's groups.txt orders them, then the other programs, then the scripts.
 * That file has a line `HEADING: NAME...` for each group, and may be missing. */
Examples examples_list(Arena *arena);

#endif
