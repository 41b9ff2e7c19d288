/* Parses assignments of every form, and lowers them into reader->code. Private to lang/. */
#ifndef TAILBOUND_LANG_ASSIGNMENT_H
#define TAILBOUND_LANG_ASSIGNMENT_H

#include "engine/lang/reader.h"

bool parse_assignment(Reader *reader);

/* Reads the name of a variable that is about to be assigned. */
bool parse_target(Reader *reader, size_t *variable);

/* Sets the error unless the next token can name a variable or a param. */
bool expect_free_name(Reader *reader);

#endif
