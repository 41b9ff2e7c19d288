/* What a name means in a procedure or in the main block. Private to lang/.
 *
 * Variables of one name share a slot, and calls keep their values apart. Only an input needs more:
 * where its own slot is assigned or is a parameter, procedures read a copy of its value. */
#ifndef TAILBOUND_LANG_SCOPE_H
#define TAILBOUND_LANG_SCOPE_H

#include "engine/lang/value.h"

/* Makes it the scope that is being read. `procedure` is NULL for the main block. */
void scope_open(Reader *reader, Scope *scope, Procedure *procedure);

/* Looks ahead from the next token, which begins a statement, for the last call in that. */
void scope_begin_statement(Reader *reader);

/* The value of the variable at `name`. Operands are read from left to right, so a global is copied
 * to a temporary where a later call in the statement might change it. */
bool scope_read(Reader *reader, ParsedValue *value, const Token *name, size_t variable);

/* Sets the error unless the variable at `name` may be assigned here. */
bool scope_may_assign(Reader *reader, const Token *name, size_t variable);

#endif
