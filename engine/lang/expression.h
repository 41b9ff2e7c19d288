/* Parses expressions and predicates. Private to lang/. NULL or false means an error was set. */
#ifndef TAILBOUND_LANG_EXPRESSION_H
#define TAILBOUND_LANG_EXPRESSION_H

#include "engine/lang/value.h"

typedef LIST(ParsedValue) ParsedValues;

/* An expression or a condition. What has to run before its value is known joins reader->code. */
bool parse_value(Reader *reader, ParsedValue *value);

/* The same, read as a condition. */
const Truth *parse_truth(Reader *reader);

/* arguments := '(' expr (',' expr)* ')'. Each is computed as far as lower_operand does. */
bool parse_arguments(Reader *reader, ParsedValues *arguments);

/* These three take nothing that a run would have to compute. The reader's arena owns the result. */
const Poly *parse_poly(Reader *reader);
const Pred *parse_pred(Reader *reader);

/* `role` completes "... must be a constant". */
const fmpq *parse_constant(Reader *reader, const char *role);

#endif
