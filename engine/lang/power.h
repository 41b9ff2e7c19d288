/* Powers whose exponent depends on the state. Private to lang/. */
#ifndef TAILBOUND_LANG_POWER_H
#define TAILBOUND_LANG_POWER_H

#include "engine/lang/value.h"

/* base := base^exponent for two RATIOs, by a hidden loop that costs nothing. A run requires the
 * exponent to be a whole number, at least 0. One with only minus signs, as in 2^-k, must be at most
 * 0 instead. `at` is the '^'. */
bool lower_power(Reader *reader, const Token *at, ParsedValue *base, ParsedValue exponent);

#endif
