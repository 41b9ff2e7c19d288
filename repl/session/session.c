#include "repl/session/session.h"

#include "engine/base/limits.h"
#include "repl/base/json.h"
#include "repl/session/settings.h"

#include <string.h>

Session session_new(void) {
    Session session = {0};
    Error error;
    for (const Setting *setting = SETTINGS; setting->name; setting++)
        setting_write(setting, &session.defaults, &session.preferences, setting->initial, &error);
    return session;
}

Entry *session_find(const Session *session, const char *name) {
    for (size_t i = 0; i < session->entries.count; i++)
        if (strcmp(session->entries.items[i].name, name) == 0)
            return &session->entries.items[i];
    return NULL;
}

Entry *session_current(const Session *session) {
    return session->current ? session_find(session, session->current) : NULL;
}

static bool check_name(const char *name, Error *error) {
    if (!*name || strlen(name) > 4 * MAX_NAME_LENGTH)
        return FAIL(error, NOWHERE, "a name must have 1 to %d bytes", 4 * MAX_NAME_LENGTH);
    for (const unsigned char *at = (const unsigned char *)name; *at; at++)
        if (*at < ' ' || *at == 0x7F || (at[0] == 0xC2 && at[1] < 0xA0))
            return FAIL(error, NOWHERE, "a name cannot hold a control character");
    return true;
}

/* The least colour that no pin has. */
static size_t free_colour(const Session *session) {
    bool taken[MAX_ENTRIES + 2] = {false};
    for (size_t i = 0; i < session->entries.count; i++)
        taken[session->entries.items[i].colour] = true;
    size_t colour = 1;
    while (taken[colour])
        colour++;
    return colour;
}

bool session_put(Arena *arena, Session *session, Entry entry, Error *error) {
    if (!check_name(entry.name, error))
        return false;
    Entry *old = session_find(session, entry.name);
    if (old && !old->origin != !entry.origin)
        return FAIL(error, NOWHERE, "'%s' is the name of a %s; choose another", entry.name,
                    old->origin ? "pin" : "program");
    if (!entry.origin)
        entry.colour = 0;
    else if (entry.colour == 0 || entry.colour > MAX_ENTRIES)
        entry.colour = old ? old->colour : free_colour(session);
    if (old)
        *old = entry;
    else if (session->entries.count < MAX_ENTRIES)
        LIST_PUSH(arena, &session->entries, entry);
    else
        return FAIL(error, NOWHERE, "this is past the limit of %d programs and pins; drop one",
                    MAX_ENTRIES);
    return true;
}

void session_remove(Session *session, const Entry *entry) {
    const bool current = session->current && strcmp(entry->name, session->current) == 0;
    Entry *entries = session->entries.items;
    const size_t index = (size_t)(entry - entries);
    memmove(entries + index, entry + 1, (--session->entries.count - index) * sizeof *entry);
    if (!current)
        return;
    session->current = NULL;
    for (size_t i = 0; i < session->entries.count; i++)
        if (!entries[i].origin)
            session->current = entries[i].name;
}

void entry_set_text(Arena *arena, Entry *entry, const char *text) {
    entry->source = owned(arena, json_text(text));
    entry->problem.text = text_of(entry->source);
}

Problem problem_process(const Problem *problem) {
    return (Problem){.text = problem->text,
                     .overrides = problem->overrides,
                     .cost = problem->cost,
                     .unroll = problem->unroll};
}

void problem_override(Arena *arena, Problem *problem, const char *name, const char *value) {
    const Overrides old = problem->overrides;
    problem->overrides = (Overrides){0};
    for (size_t i = 0; i < old.count; i++)
        if (strcmp(old.items[i].name, name) != 0)
            LIST_PUSH(arena, &problem->overrides, old.items[i]);
    if (value)
        LIST_PUSH(arena, &problem->overrides, (Override){name, value});
}
