/* A table: some of a program's states, with all that can follow from each.
 *
 * A builder starts with the initial state. Whoever drives it says which state to follow next, and
 * nothing else, so any table that it closes is true to the program. The states that were reached
 * but not followed are its border. The same calls always give the same table, bit for bit. */
#ifndef TAILBOUND_PROOF_TABLE_TABLE_H
#define TAILBOUND_PROOF_TABLE_TABLE_H

#include "engine/proof/table/states.h"

enum { MAX_NODES = 1 << 29, MAX_TRANSITIONS = 1 << 30 };

typedef struct Builder Builder;
typedef struct Table Table;

/* NULL as for states_init. */
Builder *builder_new(Arena *arena, const Graph *graph, TableOptions options, Error *error);

/* Follows a state on the border. False if a run breaks a requirement there, or the table is full;
 * then the builder follows no more. */
bool builder_follow(Builder *builder, uint32_t node, Error *error);

/* What it has so far. The chain is valid until the next state is followed. */
Chain builder_chain(const Builder *builder);
const States *builder_states(const Builder *builder);

/* The number of paths that were followed, which measures the work. */
size_t builder_outcomes(const Builder *builder);

/* The last draw or choice whose values were too many to list, or NULL. */
const Statement *builder_too_wide(const Builder *builder);

/* The table as it stands, without traps (components.h). It lasts while both arenas do. */
const Table *builder_close(Arena *arena, const Builder *builder);

const Chain *table_chain(const Table *table);
const States *table_states(const Table *table);
const TableOptions *table_options(const Table *table);

/* Whether a transition leads to NODE_LOST. */
bool table_loses_runs(const Table *table);

/* The nodes that were followed, in that order. */
size_t table_size(const Table *table);
const uint32_t *table_followed(const Table *table);

#endif
