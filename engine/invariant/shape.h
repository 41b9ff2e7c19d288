/* Sets of states, overapproximated by a polyhedron for each pack. What is not linear, or crosses
 * packs, is replaced by an interval. */
#ifndef TAILBOUND_INVARIANT_SHAPE_H
#define TAILBOUND_INVARIANT_SHAPE_H

#include "engine/invariant/polyhedron.h"

/* All zeros is the empty set. A shape owns its memory: end it with shape_clear, or pass it on. */
typedef struct {
    Arena arena;
    const Packs *packs;
    Polyhedron *parts;
} Shape;

Shape shape_everything(const Packs *packs);
Shape shape_copy(const Shape *shape);
void shape_clear(Shape *shape);

/* Returns the shape, and leaves an empty one in its place. */
Shape shape_take(Shape *shape);

/* Empties `other`. */
void shape_absorb(Shape *shape, Shape *other);

void shape_assume(Shape *shape, const Pred *pred);

/* The effect of an ASSIGN, SAMPLE, CHOOSE or FLOOR location. `known` holds before it, and may be
 * more than a shape can express; `spare` is a slot that is no variable. */
void shape_assign(Shape *shape, const Location *location, Preds known, size_t spare);

/* Gives the variables new values all at once. The relation speaks of the old values, and of the new
 * value of the i-th variable as slot first + i. */
void shape_relate(Shape *shape, Indices variables, size_t first, Preds relation);

void shape_forget(Shape *shape, VarSet variables);

/* As polyhedron_widen; thresholds that cross packs are left out. */
void shape_widen(Shape *shape, const Shape *before, Polys thresholds);

bool shape_contains(const Shape *whole, const Shape *part);

/* Facts whose conjunction is the shape. */
Preds shape_facts(Arena *arena, const Shape *shape);

/* Appends the finite bounds of each of these variables that can have several values. */
void shape_box(Arena *arena, Preds *facts, const Shape *shape, VarSet variables);

/* Appends a p with p >= 0 for each finite bound of one of these variables, and for the
 * weaker ones that only keep its sign. */
void shape_bounds(Arena *arena, Polys *bounds, const Shape *shape, VarSet variables);

#endif
