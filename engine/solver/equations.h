/* A polynomial identity as rows of a linear program: one for each monomial. */
#ifndef TAILBOUND_SOLVER_EQUATIONS_H
#define TAILBOUND_SOLVER_EQUATIONS_H

#include "engine/solver/form.h"
#include "engine/solver/lp.h"

/* The identity is: the sum of its columns, each times its variable, equals its goal. */
typedef struct {
    Arena *arena;
    Lp *lp;
    Numbering monomials;
    LIST(size_t) rows; /* of each monomial */
} Equations;

Equations equations_new(Arena *arena, Lp *lp);

/* The goal is a form whose unknowns are the first columns of the program. */
void equations_set_goal(Equations *equations, const Poly *goal);

/* Adds a variable that is at least 0. The result is valid until the next addition. */
LpColumn *equations_add_column(Equations *equations, const Poly *p);

#endif
