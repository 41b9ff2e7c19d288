/* Parses statements. Private to lang/. */
#ifndef TAILBOUND_LANG_STATEMENT_H
#define TAILBOUND_LANG_STATEMENT_H

#include "engine/lang/reader.h"

/* Reads from the optional `$` annotation to the end of the text, into the reader's program. */
bool parse_body(Reader *reader, Program *program);

/* Sets the error unless the next token can name a variable or a param. */
bool expect_free_name(Reader *reader);

#endif
