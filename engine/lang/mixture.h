/* A Disc whose arguments depend on the state, as a chain of `prob` tests. Private to lang/. */
#ifndef TAILBOUND_LANG_MIXTURE_H
#define TAILBOUND_LANG_MIXTURE_H

#include "engine/lang/expression.h"

/* Draws into a temporary. The arguments are ratios: a value, its probability, a value, ... */
bool lower_mixture(Reader *reader, ParsedValue *value, TokenSpan span, ParsedValues arguments);

#endif
