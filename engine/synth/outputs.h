/* The search for the potentials of proof/outputs.h.
 *
 * The values at a return are products of the linear facts there, so they are at least 0. They are
 * taken by degree, callees first. A recursion multiplies a weight with an unknown mean, so each
 * group takes two linear programs: one for the weights, with the means taken to be tiny, and one
 * for the means, with those weights fixed. */
#ifndef TAILBOUND_SYNTH_OUTPUTS_H
#define TAILBOUND_SYNTH_OUTPUTS_H

#include "engine/checker/outputs.h"

/* NULL where no output of a routine bears on the cost, or no potential of the cost is found. The
 * search is shorter where it is `optional`, since the mean has some bound already. */
const OutputsWitness *outputs_search(Arena *arena, const Invariant *invariant, bool optional);

#endif
