/* Autosaved sessions. Each shell writes a file of its own, so that two never overwrite each other.
 */
#ifndef TAILBOUND_REPL_SESSION_AUTOSAVE_H
#define TAILBOUND_REPL_SESSION_AUTOSAVE_H

#include "repl/base/files.h"

#include <jansson.h>

enum { KEPT_AUTOSAVES = 20 };

/* All zeros before the first write. */
typedef struct {
    char name[64];
} Autosave;

/* Writes a session's document, all at once or not at all. */
bool session_write(const json_t *document, const char *path, Error *error);

bool autosave_write(Autosave *autosave, const json_t *document, Error *error);

/* The paths of the autosaved sessions, the latest first. */
FileNames autosave_list(Arena *arena);

#endif
