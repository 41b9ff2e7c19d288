/* Sessions as JSON documents; docs/sessions.md has the format. Nothing here touches a file. */
#ifndef TAILBOUND_REPL_SESSION_FORMAT_H
#define TAILBOUND_REPL_SESSION_FORMAT_H

#include "repl/session/session.h"

enum { SESSION_VERSION = 1, MAX_SESSION_BYTES = 64 << 20 };

/* The arena owns the document. */
json_t *session_to_json(Arena *arena, const Session *session);
json_t *entry_to_json(Arena *arena, const Entry *entry);

/* Checks the document's form. The session points into the document, which the arena then holds. */
bool session_from_json(Arena *arena, Session *session, json_t *document, Error *error);

/* Reads the text of a session file, and checks each of its programs too. */
bool session_parse(Arena *arena, Session *session, const char *text, Error *error);

#endif
