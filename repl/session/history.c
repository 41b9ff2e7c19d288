#include "repl/session/history.h"

#include "repl/base/json.h"
#include "repl/session/format.h"

#include <stdlib.h>

static void push_step(History *history, json_t *document, const char *command) {
    json_t *step = push_object(history->steps);
    json_object_set(step, "session", document);
    put_text(step, "command", command);
    if (json_array_size(history->steps) > MAX_UNDO + 1)
        json_array_remove(history->steps, 0);
    history->present = json_array_size(history->steps) - 1;
}

History history_new(void) {
    Arena scratch = {0};
    History history = {.steps = json_array()};
    const Session empty = session_new();
    push_step(&history, session_to_json(&scratch, &empty), "");
    arena_clear(&scratch);
    return history;
}

void history_clear(History *history) {
    json_decref(history->steps);
    *history = (History){0};
}

json_t *history_present(const History *history) {
    return json_object_get(json_array_get(history->steps, history->present), "session");
}

Session history_session(Arena *arena, const History *history) {
    Session session;
    Error error;
    if (!session_from_json(arena, &session, history_present(history), &error))
        abort(); /* session_to_json wrote it */
    return session;
}

/* A snapshot then takes room only for what changed. */
static void share_entries(json_t *document, const json_t *older) {
    json_t *entries = json_object_get(document, "programs");
    FOR_EACH_ITEM (entry, json_object_get(older, "programs"))
        if (json_equal(entry, json_array_get(entries, entry_index)))
            json_array_set(entries, entry_index, entry);
}

void history_commit(History *history, const Session *session, const char *command) {
    Arena scratch = {0};
    json_t *document = session_to_json(&scratch, session);
    share_entries(document, history_present(history));
    if (!json_equal(document, history_present(history))) {
        while (json_array_size(history->steps) > history->present + 1)
            json_array_remove(history->steps, json_array_size(history->steps) - 1);
        push_step(history, document, command);
    }
    arena_clear(&scratch);
}

const char *history_undo(History *history) {
    if (history->present == 0)
        return NULL;
    return get_text(json_array_get(history->steps, history->present--), "command");
}

const char *history_redo(History *history) {
    if (history->present + 1 == json_array_size(history->steps))
        return NULL;
    return get_text(json_array_get(history->steps, ++history->present), "command");
}
