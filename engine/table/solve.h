/* Finds a table's entries (proof/table/entries.h). */
#ifndef TAILBOUND_TABLE_SOLVE_H
#define TAILBOUND_TABLE_SOLVE_H

#include "engine/proof/table/entries.h"

typedef struct {
    const Chain *chain;
    const Beyond *beyond; /* to the upper order at least */
    size_t orders[2];     /* by direction */
    int64_t *fuel;        /* the work that is left, in transitions */
} EntriesTask;

/* Sets the entries of both directions, in doubles. The upper ones stop below the first order that
 * is infinite, too large for doubles, or too much work. They have the probability of an escape, if
 * there is any, even at order 0; rows[0] is NULL if that was not found. */
void solve_entries(Arena *arena, Entries entries[2], const EntriesTask *task);

/* Exact entries, under the choices that these doubles suggest. Their order is lower, or 0, where
 * the chain is too large or the fractions too long. */
Entries solve_exactly(Arena *arena, const Chain *chain, const Entries *near, Direction direction);

#endif
