/* What the user has set up: programs, pins and settings, as plain values. It holds no result.
 *
 * Between commands a session is a JSON document (format.h), which is what `undo` keeps and `save`
 * writes. A command works on a Session that was read from it, so one that fails changes nothing. */
#ifndef TAILBOUND_REPL_SESSION_SESSION_H
#define TAILBOUND_REPL_SESSION_SESSION_H

#include "engine/analysis/problem.h"

#include <jansson.h>

enum { MAX_ENTRIES = 1000, MAX_ADDED = 1000 /* invariants, and templates, of a program */ };

/* A program or a pin. */
typedef struct {
    const char *name;
    const char *file;   /* from the root; NULL for a typed program and for a bundled example */
    const char *origin; /* for a pin, the name of the program that it was taken from; else NULL */
    size_t colour;      /* of a pin in every plot, from 1; session_put chooses it. Else 0 */
    json_t *source;     /* the string that problem.text points into; snapshots share it */
    Problem problem;
} Entry;

typedef enum { DISPLAY_AUTO, DISPLAY_TEXT, DISPLAY_SIXEL } Display;

/* The settings that belong to no program. */
typedef struct {
    double timeout;
    Display display;
} Preferences;

typedef struct {
    LIST(Entry) entries;
    const char *current; /* the name of a program; NULL only if there is none */
    Problem defaults;    /* the settings that a new program starts with */
    Preferences preferences;
} Session;

Session session_new(void);

/* NULL if there is none of that name. */
Entry *session_find(const Session *session, const char *name);
Entry *session_current(const Session *session);

/* Adds the entry, or replaces the one of its name. Pointers to entries are then stale. */
bool session_put(Arena *arena, Session *session, Entry entry, Error *error);

void session_remove(Session *session, const Entry *entry);

/* `text` is valid UTF-8. */
void entry_set_text(Arena *arena, Entry *entry, const char *text);

/* The problem with only what its runs, and the enclosure of their tail, depend on. It is for
 * comparing, not for asking: its order is 0. */
Problem problem_process(const Problem *problem);

/* Gives a param or an input a value; NULL gives it back the one in the text. */
void problem_override(Arena *arena, Problem *problem, const char *name, const char *value);

#endif
