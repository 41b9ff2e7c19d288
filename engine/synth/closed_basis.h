/* The bases of templates with max and H: products of a few atoms. All is in the wide ring. */
#ifndef TAILBOUND_SYNTH_CLOSED_BASIS_H
#define TAILBOUND_SYNTH_CLOSED_BASIS_H

#include "engine/proof/moves.h"
#include "engine/synth/hints.h"

typedef struct {
    const ClosedForm *value;
    const Poly *argument; /* of a special; the value itself for a linear atom */
    bool extra;           /* as for a hint */
    size_t highest;       /* power in a product; 0 for no limit */
} Factor;

typedef LIST(Factor) Factors;

/* What the template at one cut is made of. A template that must not be negative has no use for a
 * variable of unknown sign, so there the linear atoms are those that the facts limit. */
typedef struct {
    Factors linear;
    Substitutions coordinates; /* for each of these, the variable whose place it can take */
    Factors maxima;            /* of arguments whose sign the facts leave open */
    Factors harmonics;
    const Poly *wild; /* after a draw without limits, the drawn variable; else NULL */
} Stock;

typedef enum {
    MAXIMA_NONE,
    MAXIMA_APART, /* no two specials of a product share a variable, so a uniform draw meets one */
    MAXIMA_MAIN,
    MAXIMA_ALL /* the extra ones too */
} MaximaUse;

/* Which products a basis has. */
typedef struct {
    size_t degree; /* in the linear atoms and the maxima */
    MaximaUse maxima;
    size_t harmonic; /* the most harmonic numbers in a product */
    bool charged;    /* each of them counts towards the degree */
} Recipe;

const Stock *stock_at(Arena *arena, const Model *model, const Hints *hints, size_t cut);

/* Only the atoms that `eta` has a use for, and only to the powers that eta^order has. */
const Stock *stock_used_by(Arena *arena, const Stock *stock, const ClosedForm *eta, size_t order);

/* The products; false if they are more than `most`. */
bool stock_basis(Arena *arena, ClosedForms *basis, const Model *model, const Stock *stock,
                 Recipe recipe, size_t most);

#endif
