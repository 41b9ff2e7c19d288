/* The true distribution of a discrete program's cost, to judge bounds by. */
#ifndef TAILBOUND_TESTS_ENGINE_ORACLE_H
#define TAILBOUND_TESTS_ENGINE_ORACLE_H

#include "tests/engine/naive.h"

/* The tail at every multiple of the unit, as far as is quick. Its count is 0 if nothing is. */
ExactTail oracle_of(const char *text);

/* At most the worst Pr(T >= deadline). */
double oracle_tail(const ExactTail *oracle, double deadline);

/* For a program without demonic choices, E[(min(T, horizon) - centre)^k]. */
double oracle_moment(const ExactTail *oracle, size_t k, double centre);

/* Whether next to nothing of the moments up to the fourth lies beyond the horizon. */
bool oracle_is_complete(const ExactTail *oracle);

#endif
