/* The gathering behind `cvar`, which certificates share. */
#ifndef TAILBOUND_ANALYSIS_TAILS_H
#define TAILBOUND_ANALYSIS_TAILS_H

#include "engine/analysis/evidence.h"

/* Gathers what a bound on the mean of the worst runs needs, and chooses its terms. */
CvarTerms gather_cvar(Evidence *evidence, const fmpq *probability);

#endif
