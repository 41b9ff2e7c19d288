/* Predicates: comparisons of polynomials under `and` and `or`. Immutable, like polynomials. */
#ifndef TAILBOUND_ALGEBRA_PRED_H
#define TAILBOUND_ALGEBRA_PRED_H

#include "engine/algebra/poly.h"

/* The first four compare `poly` with 0. */
typedef enum { PRED_GE, PRED_GT, PRED_EQ, PRED_NE, PRED_AND, PRED_OR } PredKind;

typedef struct Pred Pred;
typedef LIST(const Pred *) Preds;

/* `poly` is never constant, and a junction never has one part or a part of its own kind. So true
 * is the empty `and`, false is the empty `or`, and neither occurs inside another predicate. */
struct Pred {
    PredKind kind;
    const Poly *poly;
    Preds parts;
};

extern const Pred PRED_TRUE;
extern const Pred PRED_FALSE;

const Pred *pred_compare(Arena *arena, PredKind kind, const Poly *poly);
const Pred *pred_junction(Arena *arena, PredKind kind, Preds parts);
const Pred *pred_and(Arena *arena, const Pred *a, const Pred *b);
const Pred *pred_not(Arena *arena, const Pred *pred);

/* low <= p <= high, where NULL is no limit. */
const Pred *pred_between(Arena *arena, const fmpq *low, const Poly *p, const fmpq *high);

/* The parts of an `and`; any other predicate is its own single part. */
Preds pred_conjuncts(Arena *arena, const Pred *pred);

/* Replaces each polynomial by its image. NULL as soon as an image is NULL. */
typedef const Poly *PolyMap(Arena *arena, const Poly *poly, const void *context);
const Pred *pred_map(Arena *arena, const Pred *pred, PolyMap *map, const void *context);

/* The same set wherever `integers` hold integers: x > 0 becomes x >= 1, and 2x >= 1 too. */
const Pred *pred_tighten(Arena *arena, const Pred *pred, VarSet integers);

/* Whether they are written alike, but for the scale of each comparison. */
bool pred_equal(const Pred *a, const Pred *b);

bool pred_holds(const Pred *pred, const fmpq *point);
VarSet pred_variables(const Pred *pred);
size_t pred_degree(const Pred *pred);

/* The number of cases in the disjunctive normal form of the predicate, or of its negation. */
double pred_case_count(const Pred *pred, bool negated);

#endif
