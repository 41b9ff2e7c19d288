/* Enclosures of polynomials and predicates on a box of coordinates, by interval slopes.
 *
 * The box has an anchor x0, and each of its points is x0 + d. The jet of a function f says that
 * f(x0 + d) lies in `value`, and also in centre + sum_j slope_j * d_j. The second form is accurate
 * to the square of the box's width, and suffers little from cancellation between terms. */
#ifndef TAILBOUND_PROOF_GRID_JET_H
#define TAILBOUND_PROOF_GRID_JET_H

#include "engine/proof/grid/span.h"
#include "engine/proof/grid/witness.h"

/* The symbols of a polynomial are the coordinates, and then the values derived from them. */
enum { GRID_MAX_DERIVED = 12, GRID_SYMBOLS = GRID_MAX_AXES + GRID_MAX_DERIVED };

/* A span, with what is known about its ends. */
typedef struct {
    Span span;
    bool open_low; /* that end is not attained */
    bool open_high;
} Stretch;

typedef struct {
    Stretch value;
    Span centre;
    Span slope[GRID_MAX_AXES];
} Jet;

typedef struct {
    size_t rank;
    Span offset[GRID_MAX_AXES]; /* the values of d_j */
    Jet symbols[GRID_SYMBOLS];
} Box;

/* Sets one side of the box. The anchor is its middle, or else its finite end. */
void box_set_side(Box *box, size_t axis, Stretch side);

typedef struct {
    Span coefficient;
    size_t degree;
    const size_t *symbols; /* one for each factor, in ascending order */
} JetTerm;

/* A polynomial with its coefficients rounded outward. */
typedef struct {
    const Poly *exact;
    size_t count;
    const JetTerm *terms;
} JetPoly;

/* A predicate likewise. */
typedef struct JetPred {
    PredKind kind;
    const JetPoly *poly;
    size_t count;
    const struct JetPred *parts;
} JetPred;

/* The slot `first` of the ring is symbol 0, and no earlier slot may occur. */
const JetPoly *jet_poly_new(Arena *arena, const Poly *poly, size_t first);
const JetPred *jet_pred_new(Arena *arena, const Pred *pred, size_t first);

void jet_of_poly(Jet *jet, const JetPoly *poly, const Box *box);

/* These replace a jet. They hold at those points where the divisor is positive, and the radicand
 * at least 0. */
void jet_divide(Jet *jet, const Jet *divisor, const Box *box);
void jet_root(Jet *jet, const Box *box);
void jet_floor(Jet *jet, const Box *box);

typedef enum { HOLDS_NOWHERE, HOLDS_EVERYWHERE, HOLDS_PERHAPS } Holds;

Holds jet_pred_holds(const JetPred *pred, const Box *box);

#endif
