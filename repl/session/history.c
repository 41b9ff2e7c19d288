#include "repl/session/history.h"

#include "repl/base/json.h"
#include "repl/session/format.h"

#include <stdlib.h>
#include <string.h>

static void push_snapshot(History *history, json_t *document, const char *command) {
    Snapshot *snapshots = history->snapshots;
    if (history->count == COUNT_OF(history->snapshots)) {
        arena_clear(&snapshots[0].arena);
        history->count--;
        memmove(snapshots, snapshots + 1, history->count * sizeof *snapshots);
    }
    history->present = history->count++;
    Snapshot *snapshot = &snapshots[history->present];
    *snapshot = (Snapshot){0};
    snapshot->document = owned(&snapshot->arena, json_incref(document));
    snapshot->command = string_copy(&snapshot->arena, command);
}

static void keep_first(History *history, size_t count) {
    while (history->count > count)
        arena_clear(&history->snapshots[--history->count].arena);
}

void history_init(History *history) {
    Arena scratch = {0};
    const Session empty = session_new();
    history->count = 0;
    push_snapshot(history, session_to_json(&scratch, &empty), "");
    arena_clear(&scratch);
}

void history_clear(History *history) {
    keep_first(history, 0);
}

json_t *history_present(const History *history) {
    return history->snapshots[history->present].document;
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
        keep_first(history, history->present + 1);
        push_snapshot(history, document, command);
    }
    arena_clear(&scratch);
}

const char *history_undo(History *history) {
    return history->present > 0 ? history->snapshots[history->present--].command : NULL;
}

const char *history_redo(History *history) {
    return history->present + 1 < history->count ? history->snapshots[++history->present].command
                                                 : NULL;
}
