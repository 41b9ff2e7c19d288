/* The search for the exponent of Chernoff's bound, where a table of calls gives E[exp(theta T)]. */
#ifndef TAILBOUND_CALLS_EXPONENT_H
#define TAILBOUND_CALLS_EXPONENT_H

#include "engine/proof/calls/recurrences.h"

/* What to make small: the bound at a deadline, or else the deadline for a probability. */
typedef struct {
    double deadline; /* in units; or 0 */
    double log_probability;
} ExponentGoal;

typedef struct {
    double theta; /* for each unit; 0 if none gives a finite bound */
    double value; /* the logarithm of the bound, or the deadline in units */
} Exponent;

Exponent exponent_search(const Recurrences *system, ExponentGoal goal, uint64_t patience);

#endif
