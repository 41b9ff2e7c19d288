/* Parses expressions and predicates. Private to lang/. NULL or false means an error was set. */
#ifndef TAILBOUND_LANG_EXPRESSION_H
#define TAILBOUND_LANG_EXPRESSION_H

#include "engine/lang/reader.h"

const Poly *parse_poly(Reader *reader);
const Pred *parse_pred(Reader *reader);

/* `role` completes "... must be a constant". */
const fmpq *parse_constant(Reader *reader, const char *role);

/* An expression that may divide by variables. The denominator is 1 or not constant. */
bool parse_ratio(Reader *reader, const Poly **numerator, const Poly **denominator);

#endif
