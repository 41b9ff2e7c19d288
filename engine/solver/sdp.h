/* A system as a semidefinite program, by Schmuedgen's theorem: each goal is a sum of products of
 * distinct constraints, each times a sum of squares. */
#ifndef TAILBOUND_SOLVER_SDP_H
#define TAILBOUND_SOLVER_SDP_H

#include "engine/solver/system.h"

/* product * basis' X basis, for a positive semidefinite X. All in the requirement's chart. */
typedef struct {
    size_t requirement;
    Indices factors;
    const Poly *product;
    Polys basis;  /* monomials, scaled to be about 1 */
    size_t first; /* X[i][j], for i <= j, is entry first + j (j + 1) / 2 + i of the program */
} Gram;

typedef struct {
    size_t entry;
    double value; /* an entry off the diagonal counts twice */
} SdpTerm;

typedef struct {
    LIST(SdpTerm) terms;
    double constant;
} SdpRow;

/* Minimise objective.constant + unit * (its terms), subject to terms = constant in each row. The
 * unknowns are eliminated, since CSDP has no free variables. */
typedef struct {
    LIST(Gram) grams;
    size_t entries;
    LIST(SdpRow) rows;
    SdpRow objective;
    double unit;
} Sdp;

/* False if the equations alone have no solution, or the program is too large. */
bool sdp_build(Arena *arena, Sdp *sdp, const System *system, const Chart *charts,
               const slong *scales);

#endif
