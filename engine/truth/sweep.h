/* Tail probabilities on a chain, by value iteration in interval arithmetic. */
#ifndef TAILBOUND_TRUTH_SWEEP_H
#define TAILBOUND_TRUTH_SWEEP_H

#include "engine/truth/chain.h"

typedef struct {
    uint32_t units;
    double lower; /* these enclose the greatest Pr(T >= units) of any scheduler */
    double upper;
} TailPoint;

/* Fills in the points, whose units ascend from at least 1 to the chain's horizon. False, at once,
 * if that takes more time or memory than goes with the budget of nodes. */
bool sweep_chain(TailPoint *points, size_t count, const Chain *chain, size_t budget);

#endif
