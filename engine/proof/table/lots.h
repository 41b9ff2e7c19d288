/* What chance can do at one step and one state. */
#ifndef TAILBOUND_PROOF_TABLE_LOTS_H
#define TAILBOUND_PROOF_TABLE_LOTS_H

#include "engine/proof/table/chance.h"
#include "engine/proof/table/steps.h"

typedef enum {
    ODDS_BOTH,   /* each of two outcomes has a positive probability */
    ODDS_FIRST,  /* the first is certain */
    ODDS_SECOND, /* likewise */
    ODDS_OPEN,   /* they depend on a ray */
    ODDS_INVALID
} Odds;

/* For the edges of a PROB or a SHARE, or for success and failure in a WAIT. Sets the chances if the
 * result is ODDS_BOTH. */
Odds odds_at(Chance chances[2], const Step *step, const Values *values, const Value *state);

typedef struct {
    Value value; /* a ray for the values past the depth */
    Chance chance;
} Lot;

typedef LIST(Lot) Lots;

/* Remembers the lots of the draws that come up again and again. Set the first four fields. */
typedef struct {
    Values *values;
    size_t depth; /* as for masses_find */
    size_t limit;
    Tuples keys; /* a location and the arguments there */
    LIST(Lots) known;
} Lottery;

/* The values of a DRAW at a state that meets its requirements. The list is empty if they are too
 * many, or depend on a ray. It lasts at least as long as the arena and the lottery both do. */
Lots lottery_lots(Arena *arena, Lottery *lottery, const Steps *steps, const Step *step,
                  const Value *state);

/* The numbers in a state, with the end of each ray in its place. */
const fmpq *state_point(Arena *arena, const Steps *steps, const Values *values, const Value *state);

#endif
