/* Estimates that decide whether a table's tail is worth unrolling, and in what unit. */
#ifndef TAILBOUND_TABLE_PLAN_H
#define TAILBOUND_TABLE_PLAN_H

#include "engine/proof/table/unroll.h"

/* About the greatest probability that a run leaves the table. */
double plan_escape(const Table *table, int64_t work);

/* About the cost that a run within the table reaches with that probability; it may be infinite. */
double plan_deadline(const Table *table, double probability, int64_t work);

typedef enum {
    REACH_DIRECT, /* the layers get to the horizon */
    REACH_COARSE, /* they do with a unit that rounds the costs a little */
    REACH_DECAY,  /* they may get far enough to tell how the tail falls */
    REACH_NONE
} Reach;

/* Sets the unit and the layers, for a tail up to the horizon within the unrolling's `work`. With no
 * `deadline`, the layers go on past the horizon, which is then a guess. */
Reach plan_unrolling(Arena *arena, Unrolling *unrolling, const Table *table, double horizon,
                     const fmpq *deadline);

#endif
