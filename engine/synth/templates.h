/* Obligations with the bases of their templates, and what the solvers keep about their cases. */
#ifndef TAILBOUND_SYNTH_TEMPLATES_H
#define TAILBOUND_SYNTH_TEMPLATES_H

#include "engine/solver/chart.h"
#include "engine/synth/placement.h"

/* A template's basis is each monomial in the `variables` times each entry of the `table`. */
typedef struct {
    VarSet variables;
    Polys table;     /* Lagrange's polynomials for the split variables; just 1 if there are none */
    Regions regions; /* where the facts allow the state to be */
} TemplateAxes;

typedef struct {
    Arena *arena;
    Layout layout;
    const Obligations *obligations;
    const Choice *const *choices;
    const TemplateAxes *axes; /* for each location that has a template */
    Domain **domains;         /* for each case, made when it is first needed */
    bool linear;              /* no constraint and no assignment is curved */
} Templates;

/* NULL as for placement_obligations. */
Templates *templates_new(Arena *arena, const SynthesisTask *task, Layout layout, Error *error);

Domain *templates_domain(Templates *templates, size_t index);

/* A user's choice overrides the degree. */
Polys templates_basis(Arena *arena, const Templates *templates, size_t location, size_t degree);
double templates_basis_size(const Templates *templates, size_t location, size_t degree);

/* The highest degree of a level in the variables that are not tabulated. */
size_t templates_degree_of(const Templates *templates, const Poly *const *eta);

#endif
