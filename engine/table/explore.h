/* Grows a table in rounds, each about four times as large as the last, likely states first. */
#ifndef TAILBOUND_TABLE_EXPLORE_H
#define TAILBOUND_TABLE_EXPLORE_H

#include "engine/proof/table/table.h"

typedef struct Explorer Explorer;

/* The tables will have at most about `states` states, and a few transitions for each. They live in
 * the arena. NULL as for builder_new. */
Explorer *explorer_new(Arena *arena, const Graph *graph, TableOptions options, double states,
                       Error *error);

typedef struct {
    const Table *table;
    bool ends;                 /* some run ends within it */
    bool finished;             /* all states that were reached are followed */
    bool last;                 /* it is finished, or as large as allowed */
    const Statement *too_wide; /* as from builder_too_wide */
} TableRound;

const States *explorer_states(const Explorer *explorer);

/* Says, before the first round, that all states will probably fit. Large rounds then take them in
 * the order of their discovery, which keeps neighbours together in memory. */
void explorer_expect_fit(Explorer *explorer);

/* The round with that number, which must not be past the last. It depends on nothing but the
 * explorer's settings. NULL if a run breaks a requirement. */
const TableRound *explorer_round(Explorer *explorer, size_t number, Error *error);

#endif
