/* Finding the files that commands read. */
#ifndef TAILBOUND_REPL_COMMANDS_LOOKUP_H
#define TAILBOUND_REPL_COMMANDS_LOOKUP_H

#include "repl/commands/call.h"

typedef struct {
    const char *path;
    bool bundled;
} Found;

/* Takes the words up to `as` as the name of a file, and looks for it: as given, then beside the
 * running script. For a kind with an extension, it also tries with that added, and then the
 * bundled examples. A file of another kind is refused. */
bool lookup_file(Found *found, Call *call, FileKind kind);

#endif
