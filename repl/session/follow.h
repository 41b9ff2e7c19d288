/* Carries what the user added to a program over to a new text of it. */
#ifndef TAILBOUND_REPL_SESSION_FOLLOW_H
#define TAILBOUND_REPL_SESSION_FOLLOW_H

#include "repl/session/session.h"

/* Gives the entry the new text. Invariants and templates move with their statements. Those that no
 * longer fit are dropped, as are the values of params that the new text removes or changes, each
 * with a warning in `report`. False if the text is no program. */
bool entry_follow(Arena *arena, Entry *entry, const char *text, json_t *report, Error *error);

#endif
