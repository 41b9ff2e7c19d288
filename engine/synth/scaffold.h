/* A plan with the bases of its templates, and what the solvers keep about its cases. */
#ifndef TAILBOUND_SYNTH_SCAFFOLD_H
#define TAILBOUND_SYNTH_SCAFFOLD_H

#include "engine/solver/chart.h"
#include "engine/synth/placement.h"

/* A template's basis is each monomial in the `variables` times each entry of the `table`. */
typedef struct {
    VarSet variables;
    Polys table;     /* Lagrange's polynomials for the split variables; just 1 if there are none */
    Regions regions; /* where the facts allow the state to be */
} Axes;

typedef struct {
    Arena *arena;
    Style style;
    const Plan *plan;
    const Choice *const *choices;
    const Axes *axes; /* for each location that has a template */
    Domain **domains; /* for each case, made when it is first needed */
    bool linear;      /* no constraint and no assignment is curved */
} Scaffold;

/* NULL as for placement_plan. */
Scaffold *scaffold_new(Arena *arena, const Ground *ground, Style style, Error *error);

Domain *scaffold_domain(Scaffold *scaffold, size_t index);

/* A user's choice overrides the degree. */
Polys scaffold_basis(Arena *arena, const Scaffold *scaffold, size_t location, size_t degree);
double scaffold_basis_size(const Scaffold *scaffold, size_t location, size_t degree);

/* The highest degree of a level in the variables that are not tabulated. */
size_t scaffold_degree_of(const Scaffold *scaffold, const Poly *const *eta);

#endif
