/* The present session and the snapshots before and after it, for `undo` and `redo`. */
#ifndef TAILBOUND_REPL_SESSION_HISTORY_H
#define TAILBOUND_REPL_SESSION_HISTORY_H

#include "repl/session/session.h"

enum { MAX_UNDO = 200 };

typedef struct {
    Arena arena;
    json_t *document;    /* the session, as `save` would write it */
    const char *command; /* that made it */
} Snapshot;

typedef struct {
    Snapshot snapshots[MAX_UNDO + 1]; /* the oldest first; there is always one */
    size_t count;
    size_t present;
} History;

void history_init(History *history);
void history_clear(History *history);

/* The document of the present session. It must not be changed. */
json_t *history_present(const History *history);

/* The present session, for a command to work on. */
Session history_session(Arena *arena, const History *history);

/* Makes the session the present one, unless it is that already. */
void history_commit(History *history, const Session *session, const char *command);

/* Each returns the command that it takes back or repeats, or NULL if there is none. */
const char *history_undo(History *history);
const char *history_redo(History *history);

#endif
