/* A program's state as formulas in the coordinates of a station. For steps.c alone.
 *
 * Each form of the station is solved for an entry that is in no other form, and all other entries
 * are symbols of their own. Whatever steers the run must come out free of those, which shows that
 * the coordinates suffice. */
#ifndef TAILBOUND_PROOF_GRID_STATE_H
#define TAILBOUND_PROOF_GRID_STATE_H

#include "engine/proof/grid/steps.h"

/* A polynomial, or the reason why there is none. That matters only if the value is needed. */
typedef struct {
    const Poly *poly;
    Lack lack;
} Symbolic;

/* A continuous draw on the way, whose standard value has a slot from SLOT_PASSING on. */
typedef struct {
    size_t location;
    const Distribution *law;
    bool tested; /* `given` speaks of it */
    bool spent;  /* the scheduler has seen it, or it has been tested against the state */
} PassingDraw;

typedef struct {
    Symbolic *values; /* of each entry of a form */
    Symbolic cost;    /* since the station */
    size_t passing_count;
    PassingDraw passing[GRID_MAX_AXES];
    const Pred *given; /* what the tests so far have shown of the passing draws */
} SymbolicState;

/* What all states of one tree share. */
typedef struct {
    Arena *arena;
    const Graph *graph;
    const Ring *ring;
    size_t variables;
    Tree *tree;
} Symbols;

/* The state just before the station's location. False if the station does not fit it. Sets the
 * tree's draw axis. */
bool state_at_station(const Symbols *symbols, SymbolicState *state, const GridStation *station);

SymbolicState state_copy(const Symbols *symbols, const SymbolicState *state);

/* The value of one of the program's polynomials, and of a form without its draw. */
Symbolic state_value(const Symbols *symbols, const SymbolicState *state, const Poly *p);
Symbolic state_form(const Symbols *symbols, const SymbolicState *state, const fmpq *form);

/* The same value, if it is a polynomial in the symbols alone; otherwise the lack. */
Symbolic state_determined(const SymbolicState *state, Symbolic value);

/* False, with the lack, unless both parts are determined. */
bool state_ratio(const Symbols *symbols, JetRatio *result, Lack *lack, const SymbolicState *state,
                 Ratio ratio);

/* Does what a location does to the variables, where that is not a Disc. With `own`, its draw or
 * choice is the station's. */
void state_assign(const Symbols *symbols, SymbolicState *state, size_t location, bool own);

#endif
