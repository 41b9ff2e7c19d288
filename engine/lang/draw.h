/* Parses and validates what a random or demonic assignment draws from. Private to lang/. */
#ifndef TAILBOUND_LANG_DRAW_H
#define TAILBOUND_LANG_DRAW_H

#include "engine/lang/value.h"

extern const char DISTRIBUTION_NAMES[];

/* In any letter case. */
bool is_distribution_name(const char *name);

/* `Exp` and `Real` are reserved as written; `exp` and `real` are free for variables, and so are
 * `Poisson` and `Hypergeometric`. */
bool is_reserved_name(const char *name);

/* draw := NAME arguments */
bool parse_draw(Reader *reader, ParsedValue *value);

bool parse_domain(Reader *reader, Intervals *domain);

/* The condition that holds with probability `odds`. An error about that is placed at `at`. */
bool make_coin(Reader *reader, ParsedValue *coin, TokenSpan span, Position at, ParsedValue odds);

#endif
