/* What TAB offers. It knows nothing of Readline. */
#ifndef TAILBOUND_REPL_FRONT_COMPLETION_H
#define TAILBOUND_REPL_FRONT_COMPLETION_H

#include "repl/base/files.h"
#include "repl/commands/shell.h"

typedef struct {
    FileNames words; /* that begin with the prefix */
    bool files;      /* the names of files fit too */
} Completions;

/* `before` is the line up to the word that is being typed, in valid UTF-8. */
Completions completions_for(Arena *arena, const Shell *shell, const char *before,
                            const char *prefix);

#endif
