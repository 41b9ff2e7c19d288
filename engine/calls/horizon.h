/* Guesses, for the finder of tables of calls, at how far to unroll and how finely. */
#ifndef TAILBOUND_CALLS_HORIZON_H
#define TAILBOUND_CALLS_HORIZON_H

#include "engine/proof/calls/tails.h"

/* The geometric mean of the positive costs of the moves; 0 if there are none. */
double horizon_typical_cost(const CallStates *table);

/* A short horizon to begin with, in units. */
double horizon_first(const Recurrences *system);

bool horizon_has_cycles(const Recurrences *system);

/* What unrolling for so many units takes, on one side, as a multiple of the default budget. It is
 * infinite past `longest`. */
double horizon_effort(const Recurrences *system, double units, size_t longest);

/* The same for so many points on a circle. */
double horizon_circle_effort(const Recurrences *system, double units, double points, double radius);

/* Where the upper tail reaches the probability, in units, if it goes on falling as it does at the
 * horizon. That may be infinite. It is 0 if the tail still steepens, or has not begun to fall. */
double horizon_forecast(const CallTails *tails, double log_probability);

/* Whether the upper tail has levelled off far above the lower one, as it does once it consists of
 * the runs that leave the table. */
bool horizon_levels_off(const CallTails *tails);

#endif
