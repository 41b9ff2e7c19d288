/* Parses and validates what a random or demonic assignment draws from. Private to lang/. */
#ifndef TAILBOUND_LANG_DRAW_H
#define TAILBOUND_LANG_DRAW_H

#include "engine/lang/reader.h"

extern const char DISTRIBUTION_NAMES[];

/* In any letter case. */
bool is_distribution_name(const char *name);

/* `Exp` and `Real` are reserved as written; `exp` and `real` are free for variables. */
bool is_reserved_name(const char *name);

bool parse_distribution(Reader *reader, Distribution *distribution);
bool parse_domain(Reader *reader, Intervals *domain);

/* Sets the error unless 0 <= p <= 1. */
bool check_probability(Reader *reader, Position at, const fmpq *p);

#endif
