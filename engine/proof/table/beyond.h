/* What a polynomial supermartingale says of the states on a table's border. */
#ifndef TAILBOUND_PROOF_TABLE_BEYOND_H
#define TAILBOUND_PROOF_TABLE_BEYOND_H

#include "engine/proof/martingale.h"
#include "engine/proof/table/table.h"

typedef struct {
    bool *covered;       /* for each border node: the moments of its further cost have bounds */
    const double **rows; /* rows[k][node], for k from 1: that bound, or 0 if it is not covered */
    bool escapes;        /* some transition leads to a border node that is not covered */
} Beyond;

/* The martingale must be checked, bound this program's cost from above, and reach the order. With
 * NULL for it, only NODE_END is covered. */
Beyond beyond_find(Arena *arena, const Table *table, const Martingale *martingale, size_t order);

#endif
