/* The search for a drift function: which shapes and degrees are tried, and when it stops. */
#ifndef TAILBOUND_DRIFT_SEARCH_H
#define TAILBOUND_DRIFT_SEARCH_H

#include "engine/drift/outlook.h"
#include "engine/drift/rates.h"
#include "engine/synth/settings.h"

/* What is kept about one program and invariant, from one search to the next. */
typedef struct DriftSearch DriftSearch;

/* The invariant must live as long as the arena does. */
DriftSearch *drift_search_new(Arena *arena, const Invariant *invariant, const Outlook *outlook,
                              Solver solver);

/* The best sample for the inputs' given values, or NULL. The others are among `rates->seen`. */
const Sample *drift_search_pinned(DriftSearch *search, RateSearch *rates);

/* The sample for all inputs whose bound on the mean grows slowest, or NULL. */
const Sample *drift_search_formula(DriftSearch *search, RateSearch *rates);

#endif
