/* The functions min, max, abs, floor and ceil, and the operators div and mod. Private to lang/. */
#ifndef TAILBOUND_LANG_FUNCTION_H
#define TAILBOUND_LANG_FUNCTION_H

#include "engine/lang/value.h"

/* In any letter case. */
bool is_function_name(const char *name);

/* function := NAME arguments */
bool parse_function(Reader *reader, ParsedValue *value);

/* left := left div right, or left mod right, as the word says. */
bool apply_whole_division(Reader *reader, const Token *word, ParsedValue *left, ParsedValue right);

/* Sets the error for a call of something that does not exist, and is false. */
bool refuse_function(Reader *reader, const Token *name);

#endif
