/* Proposes values for the nodes of one component with a cycle. Like linear.h it is not trusted. */
#ifndef TAILBOUND_PROOF_TABLE_CYCLE_H
#define TAILBOUND_PROOF_TABLE_CYCLE_H

#include "engine/proof/martingale.h"
#include "engine/proof/table/components.h"

typedef struct Cycle Cycle;

/* `margin` is the relative error that the confirmation will allow for. Work is taken from *fuel. */
Cycle *cycle_new(Arena *arena, const Chain *chain, const Partition *components, size_t component,
                 double margin, int64_t *fuel);

/* The equations are these, by each node's rank. At a chance node, x is b plus the expectation of x
 * over the transitions that stay in the component. At a choice it is the scheduler's pick among the
 * x that it can move to, and also b, if it can leave.
 *
 * Returns values that are a little above the solution and satisfy the equations as inequalities,
 * or a little below it; they last until the next call. NULL if none were found. */
const double *cycle_enclose(Cycle *cycle, const double *b, Scheduler scheduler,
                            Direction direction);

#endif
