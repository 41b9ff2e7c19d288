/* What a round's draws do to the parts of V that are no polynomials: its divisors and its spikes.
 * Both functions complete the ways of a round, and are false where they cannot. */
#ifndef TAILBOUND_PROOF_DRIFT_DRAWS_H
#define TAILBOUND_PROOF_DRIFT_DRAWS_H

#include "engine/proof/drift_rounds.h"

/* Sets the quotients, with their bases and conditions. */
bool round_find_quotients(Arena *arena, Round *round, const Rounds *rounds);

/* Finds the ways that end at a spike, and the draw that decides it. */
bool round_find_spikes(Arena *arena, Round *round, const Rounds *rounds);

#endif
