/* The ways from one template of a closed-form martingale to the next ones.
 *
 * Templates stand at cuts. A cut lies before a location, or just after the draw that a location
 * makes. A move begins at a cut, and follows every random outcome at once, with one answer to each
 * test and one choice of the scheduler, until each outcome has met a cut or has ended. */
#ifndef TAILBOUND_PROOF_MOVES_H
#define TAILBOUND_PROOF_MOVES_H

#include "engine/proof/averages.h"

/* Cuts are numbered in the order of the text. */
static inline size_t cut_before(size_t location) {
    return 2 * location;
}

static inline size_t cut_after_draw(size_t location) {
    return 2 * location + 1;
}

static inline size_t cut_location(size_t cut) {
    return cut / 2;
}

static inline bool cut_follows_draw(size_t cut) {
    return cut % 2 == 1;
}

static inline size_t cut_count(const Graph *graph) {
    return 2 * graph->locations.count;
}

/* Where a template must stand and be at least 0, given the cuts that there are: in each loop, at
 * the entry of a routine, and where a caller waits. The start needs a template too, but no floor.
 * A return need not have one, but one that stands there has a floor. */
const bool *cuts_with_floors(Arena *arena, const Graph *graph, const bool *cuts);

/* `line 3`, or `the draw at line 3`. */
const char *cut_name(Arena *arena, const Graph *graph, size_t cut);

/* Appends situations that cover every visit. False past a limit. */
bool cut_situations(Arena *arena, Situations *situations, const Model *model, size_t cut);

typedef struct {
    const ClosedForm *weight; /* its probability, given the draws */
    const Poly *cost;
    Bindings state;
    const Draw *draws;    /* the last of those that are averaged over; or NULL */
    size_t cut;           /* that it meets; without a template, at the end or at a return */
    const CallSite *call; /* that runs before the cut; or NULL */
} ClosedOutcome;

/* A move without outcomes stands for the floor. */
typedef struct {
    size_t cut;
    Situation from; /* the span is narrowed to where the move is taken */
    LIST(ClosedOutcome) outcomes;
} ClosedMove;

typedef LIST(ClosedMove) ClosedMoves;

/* All moves and floors for these cuts, which has an entry for each possible one. False if they are
 * too sparse: then *obstacle is a cut that is needed, or one whose moves are too many. */
bool moves_derive(Arena *arena, ClosedMoves *moves, size_t *obstacle, const Model *model,
                  const bool *cuts);

#endif
