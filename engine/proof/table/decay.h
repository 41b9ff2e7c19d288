/* How fast a tail falls in the long run, from two states of the ring of layers.
 *
 * The step from one state of the ring to the next is monotone, and commutes with scaling. So if
 * `period` layers have shrunk every value by a factor, all later periods do so too: this is the
 * bound of Collatz and Wielandt. It carries a tail to deadlines that no unrolling could reach. */
#ifndef TAILBOUND_PROOF_TABLE_DECAY_H
#define TAILBOUND_PROOF_TABLE_DECAY_H

#include "engine/proof/table/layers.h"

/* For d >= period, let b be the bound that the layers give on v_d at the start. Then v_(d + j
 * period) is at most factor^j b + j error there, or for a lower bound at least factor^j (b -
 * error). */
typedef struct {
    size_t period; /* 0 if nothing is known */
    double factor; /* at most 1 */
    double error;
} Decay;

/* The ring, as it stood after some number of layers. */
const double *decay_snapshot(Arena *arena, const Schedule *schedule, const Layers *layers);

/* The snapshot is from layer `period`, which is at least the ring's depth, and the layers are now
 * at twice that. The result is proved in a direction that layers_bound serves, provided for an
 * upper one that the chain is complete. Otherwise it is an estimate. */
Decay decay_measure(const Schedule *schedule, const Layers *layers, const double *snapshot,
                    size_t period, Direction direction);

/* The bound after so many periods, from a bound on v_d. */
double decay_apply(const Decay *decay, double bound, uint64_t periods, Direction direction);

#endif
