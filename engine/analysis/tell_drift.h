/* A drift argument in words, as a lecturer would give it. */
#ifndef TAILBOUND_ANALYSIS_TELL_DRIFT_H
#define TAILBOUND_ANALYSIS_TELL_DRIFT_H

#include "engine/analysis/finder.h"

/* A Finder's `explain`. */
void tell_drift(Arena *arena, Sentences *sentences, const Argument *argument, const fmpq *deadline,
                size_t order);

#endif
