/* The state that the parts of the abstract interpreter share. Private to invariant/. */
#ifndef TAILBOUND_INVARIANT_WALK_H
#define TAILBOUND_INVARIANT_WALK_H

#include "engine/invariant/infer.h"
#include "engine/invariant/shape.h"

enum { JOINS_BEFORE_WIDENING = 2, ROUNDS_WITH_THRESHOLDS = 12 };

typedef enum {
    PASS_SURVEY,  /* forgets everything at loop heads, and collects thresholds */
    PASS_ITERATE, /* within a loop that is not yet stable */
    PASS_RECORD
} Pass;

typedef struct {
    Arena *arena;
    const Inference *inference;
    const Location *locations;
    const VarSet *observed;
    const Packs *packs;
    const Pred **granted; /* for each location, or NULL */
    Polys *thresholds;    /* for each location, those that arise there */
    Shape *arriving;      /* for each location; at a loop head also over the back edges */
    Shape *heads;         /* what the deepest loops go on from */
    Preds *facts;
    bool unwieldy;

    /* The head of the innermost loop that is being widened, or NULL. What leaves its body is
     * dropped, until a last round from the narrowed head gives the same more precisely. */
    const Location *fence;

    bool tentative;     /* the routine in hand is not yet stable, so no facts are recorded */
    size_t last_callee; /* calls reach the entries of the routines before this one */
    Preds *returns;     /* for each routine, what is taken to hold at its return */
} Walk;

/* Takes the shape that arrives at `from` through the locations up to, but without, `to`. */
void walk_range(Walk *walk, size_t from, size_t to, Pass pass);

/* The same for the main block, from the initial states. */
void walk_main(Walk *walk, Pass pass);

/* The thresholds for widening the shape at `place`: its own bounds, and those of that range. */
Polys walk_thresholds(Arena *arena, const Walk *walk, size_t place, const Shape *shape, size_t from,
                      size_t to);

/* Shapes, all empty, that the arena clears. */
Shape *walk_shapes(Arena *arena, size_t count);

/* The effects of a CALL on its callee's entry, and of a RESUME on the caller's shape. */
void walk_call(Walk *walk, const Shape *caller, size_t location);
void walk_resume(const Walk *walk, Shape *shape, size_t location);

/* Records the facts of the main block and of all routines. */
void walk_program(Walk *walk);

#endif
