/* The tail of a table, layer by layer.
 *
 * Let v_d(s) be the greatest probability that a run from s pays at least d units. It is 1 for
 * d <= 0. For d > 0 it is the least solution of v_d(s) = E[v_(d - lag)(target)], with the greatest
 * term at a choice, and 0 at the end. At the other borders it is taken to be 1 for an upper bound,
 * and 0 for a lower one. */
#ifndef TAILBOUND_PROOF_TABLE_LAYERS_H
#define TAILBOUND_PROOF_TABLE_LAYERS_H

#include "engine/base/parallel.h"
#include "engine/proof/martingale.h"
#include "engine/proof/table/schedule.h"

/* No more layers are computed. All that is added to make up for underflow then stays below
 * LAYER_ERROR, since adding a constant to the earlier values adds at most that to the later. */
enum { MAX_LAYERS = 1 << 30 };
#define LAYER_ERROR 0x1p-880

enum { LAYER_WORK = 400 }; /* in transitions, besides that of its stages */

typedef struct Layers Layers;

/* Starts at d = 0. Work, in transitions, is taken from *fuel. `threads` may be NULL. */
Layers *layers_new(Arena *arena, const Schedule *schedule, Direction direction, Threads *threads,
                   int64_t *fuel);

/* Computes the next layer. False, with nothing done, past the limits of the error's analysis. */
bool layers_advance(Layers *layers);

/* The values of the layer `lag` before the current one, by position. */
const double *layers_values(const Layers *layers, size_t lag);

/* Rounds a value of this or an earlier layer outward. In the layers' own direction that is a bound
 * on v_d. So it is in the other, if the chain is complete and the schedule has no cycles. */
double layers_bound(const Layers *layers, double value, Direction direction);

#endif
