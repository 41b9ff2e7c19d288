/* Turns CSDP's floating-point matrices into exact squares, from which the LP then chooses. */
#ifndef TAILBOUND_SOLVER_SQUARES_H
#define TAILBOUND_SOLVER_SQUARES_H

#include "engine/solver/system.h"

/* root^2 * product, in a chart's coordinates. */
typedef struct {
    const Poly *root;
    const Poly *product;
    Indices factors;
} Square;

typedef LIST(Square) Squares;

/* The squares for each requirement; NULL if CSDP has none to offer. */
const Squares *squares_propose(Arena *arena, const System *system, const Chart *charts, Csdp *csdp);

/* The least value of the objective as CSDP sees it, without any exact work. False if it sees no
 * solution. */
bool squares_estimate(double *least, const System *system, Csdp *csdp);

#endif
