/* Parses procedures, globals and calls. Private to lang/.
 *
 * Procedures may call each other in any order, and see every declaration. So their headings are
 * read with the declarations, and their bodies only after the last of those. */
#ifndef TAILBOUND_LANG_PROCEDURE_H
#define TAILBOUND_LANG_PROCEDURE_H

#include "engine/lang/statement.h"
#include "engine/lang/value.h"

/* Whether it is a `proc` or a `global` that a name follows. */
bool token_begins_procedure(const Token *token);
bool token_begins_globals(const Token *token);

/* Whether it is one of those, or a `param` or an `input` that is not assigned. */
bool token_begins_declaration(const Token *token);

/* Reads the heading of a procedure, and passes over its body. */
bool declare_procedure(Reader *reader, Program *program);

/* decl := 'global' NAME (',' NAME)* ';' */
bool declare_globals(Reader *reader, Program *program);

/* Reads the bodies of all declared procedures, and leaves the reader where it was. */
bool parse_procedures(Parser *parser);

/* Whether it is the name of a procedure, followed by '('. */
bool token_calls_procedure(const Reader *reader, const Token *token);

/* call := NAME '(' [expr (',' expr)*] ')'. `result` is NULL where the call is a statement. */
bool parse_call(Reader *reader, ParsedValue *result);

/* What follows a `return` in a procedure. */
bool parse_result(Parser *parser, Statement *statement, const Token *word);

/* Sets the error for a statement that calls a procedure which does not exist, and is false. */
bool refuse_procedure(Reader *reader, const Token *name);

/* " (did you mean 'NAME'?)" for a procedure with a name much like this one; or "". */
const char *procedure_advice(Reader *reader, const char *name);

#endif
