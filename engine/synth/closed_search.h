/* The search for a martingale of closed forms, one order at a time: where the templates stand, and
 * which bases are tried. Slower growth is tried first. Every budget is a count. */
#ifndef TAILBOUND_SYNTH_CLOSED_SEARCH_H
#define TAILBOUND_SYNTH_CLOSED_SEARCH_H

#include "engine/synth/closed_trial.h"
#include "engine/synth/placement.h"

typedef struct ClosedSearch ClosedSearch;

/* NULL if the program suggests no special, or is too large. `choices` are the user's templates, as
 * in a SynthesisTask. The search keeps the arena, and what it is given. */
ClosedSearch *closed_search_new(Arena *arena, const Invariant *invariant,
                                const Choice *const *choices);

/* Whether the program suggests a harmonic number. */
bool closed_search_has_harmonics(const ClosedSearch *search);

/* The level of the next order, or NULL. After NULL there are no more. */
const ClosedLevel *closed_search_next(ClosedSearch *search);

#endif
