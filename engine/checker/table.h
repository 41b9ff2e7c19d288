/* The witness of ARGUMENT_TABLE. docs/method/tables.md gives the same fields as JSON. */
#ifndef TAILBOUND_CHECKER_TABLE_H
#define TAILBOUND_CHECKER_TABLE_H

#include "engine/checker/checker.h"
#include "engine/proof/table/entries.h"
#include "engine/proof/table/unroll.h"

/* Upper entries may rest on two kinds of use. The last supermartingale that reaches their order
 * covers the border, where it can. Any bound on a higher moment covers the runs that escape. */
typedef struct {
    const Table *table;  /* only a builder can make one, so its transitions need no check */
    Entries entries[2];  /* by direction; of order 0 where there are none */
    Unrolling unrolling; /* its unit is NULL if no tail is unrolled */
} TableWitness;

typedef struct {
    const TableWitness *witness;
    const fmpq *moments[2][MAX_ORDER + 1]; /* by direction and order; NULL where there is none */
    const Unrolled *unrolled;              /* or NULL */
} CheckedTable;

/* The martingale among these uses that covers the border at that order, or NULL. */
const Martingale *table_martingale(Arguments uses, size_t order);

/* The rule's `encode` and `decode`. */
json_t *table_encode(const Premises *premises, const void *proposed);
const void *table_decode(const Decoder *decoder, const Premises *premises, const json_t *json);

#endif
