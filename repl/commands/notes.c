#include "repl/commands/notes.h"

#include "repl/base/json.h"

json_t *notes_on(Shell *shell, const char *name) {
    return object_at(shell->notes, name);
}

void notes_prune(Shell *shell, const Session *session) {
    for (void *next = json_object_iter(shell->notes); next;) {
        const char *name = json_object_iter_key(next);
        next = json_object_iter_next(shell->notes, next);
        if (!session_find(session, name))
            json_object_del(shell->notes, name);
    }
}
