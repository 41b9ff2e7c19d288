/* Coordinates in which as many constraints as possible are single variables. Their products are
 * then monomials, which keeps the programs sparse and well conditioned. */
#ifndef TAILBOUND_SOLVER_CHART_H
#define TAILBOUND_SOLVER_CHART_H

#include "engine/proof/identity.h"

/* A region, with what is worth keeping from one problem to the next. */
typedef struct {
    Arena *arena;
    const Region *region;
    Proof refutation; /* it `refutes` if the region was found empty */
    bool pruned;
    Indices essential;
} Domain;

Domain *domain_new(Arena *arena, const Region *region);

typedef struct {
    const Region *region;
    size_t degree;       /* of the identity that is sought */
    Indices constraints; /* those that can matter to the goal */
    VarSet variables;    /* of these and of the goal */
    VarSet replaced;     /* the variables whose slots now stand for constraints */
    Substitutions forward;
    Substitutions backward;

    /* Where some constraints bound a simplex, multiplying each term up to the full degree by this
     * turns all of them into monomials, as in a Bernstein basis. Otherwise NULL. */
    const Poly *stretch;
} Chart;

Chart chart_for(Arena *arena, Domain *domain, const Poly *goal);

/* The change of coordinates and its inverse, without the stretch. */
const Poly *chart_forward(Arena *arena, const Chart *chart, const Poly *form);
const Poly *chart_backward(Arena *arena, const Chart *chart, const Poly *p);

/* Stretches a form in the new coordinates, taken to have this degree. */
const Poly *chart_stretch(Arena *arena, const Chart *chart, const Poly *form, size_t degree);

#endif
