/* The order in which one layer of a tail is computed (layers.h).
 *
 * A transition with a lag of 0 reads the layer that is being written. So the nodes fall into
 * stages, each of which reads only earlier stages and earlier layers, apart from free cycles. */
#ifndef TAILBOUND_PROOF_TABLE_SCHEDULE_H
#define TAILBOUND_PROOF_TABLE_SCHEDULE_H

#include "engine/proof/table/components.h"
#include "engine/proof/table/slices.h"
#include "engine/proof/table/table.h"

/* The ring of layers has at most so many values. */
enum { MAX_RING = 1 << 30 };

/* A stage has the slices and the cycles from the ends of the stage before it up to these. */
typedef struct {
    size_t slice_end;
    size_t cycle_end;
} Stage;

typedef struct {
    const Chain *chain;
    const uint32_t *lags; /* each cost, in layers */
    size_t depth;         /* of the ring: the greatest lag and one more */
    size_t width;         /* of a layer */
    uint32_t *positions;  /* of each node in a layer; other borders share that of NODE_LOST */
    Partition components;
    RowSlices slices;
    LIST(uint32_t) cycles; /* the components that have one */
    LIST(Stage) stages;
    uint64_t roundings; /* that one layer adds */
} Schedule;

/* NULL if the ring would be too large. */
const Schedule *schedule_new(Arena *arena, const Table *table, const uint32_t *lags);

#endif
