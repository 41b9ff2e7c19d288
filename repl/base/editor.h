/* The user's editor: $VISUAL, $EDITOR or vi. */
#ifndef TAILBOUND_REPL_BASE_EDITOR_H
#define TAILBOUND_REPL_BASE_EDITOR_H

#include "engine/base/error.h"

/* Waits until the editor ends. */
bool editor_run(const char *path, Error *error);

/* Edits a text in a temporary file, and returns what it became. */
const char *editor_run_on(Arena *arena, const char *text, Error *error);

#endif
