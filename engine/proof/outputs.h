/* The mean cost of a program whose callers use the outputs of a recursion in any polynomial way.
 *
 * A potential of a routine has a polynomial rho >= 0 at the return, and bounds the mean of rho,
 * counted as 0 where the call does not return; its value at the entry is tau. It pays no costs. The
 * potential of the cost is a supermartingale of order 1 that is 0 at every return. In each of them,
 * a caller splits what follows a call into a part that it knows before and multiples of the rho_i:
 *
 *   phi + the sum of w_i rho_i(outputs) >= eta(after the RESUME),   with phi >= 0 and w_i >= 0,
 *
 * and then counts with phi + the sum of w_i tau_i(arguments). Unlike the one rho of summary.h, the
 * weights w_i differ from call to call, and depend on the caller's state. docs/method/procedures.md
 * has the theorem. */
#ifndef TAILBOUND_PROOF_OUTPUTS_H
#define TAILBOUND_PROOF_OUTPUTS_H

#include "engine/proof/martingale.h"

enum { MAX_POTENTIALS = 64 };

typedef struct {
    size_t location;    /* a RESUME that receives something */
    size_t potential;   /* one of its callee's */
    const Poly *factor; /* w_i, in the caller's state */
} Weight;

typedef LIST(Weight) Weights;

typedef struct {
    size_t routine; /* for the potential of the cost, the number of routines */
    Component eta;  /* only the entries where potential_has_template are read */
    Weights weights;
    Proofs proofs; /* one for each demand */
} Potential;

typedef LIST(Potential) Potentials;

/* The same templates and cases, with the program's costs and with none. */
typedef struct {
    const Obligations *costly;
    const Obligations *free;
} Schemes;

/* `templated` has an entry for each location. False, as for obligations_derive, if it is too few.
 */
bool schemes_derive(Arena *arena, Schemes *schemes, const Invariant *invariant,
                    const bool *templated, Error *error);

/* Whether a potential of this routine, or of the cost, has a polynomial of its own there. */
bool potential_has_template(const Graph *graph, const bool *templated, size_t routine,
                            size_t location);

/* In this case `left` is at least the pre-expectation; or in a floor, at least 0. */
typedef struct {
    size_t index; /* among the cases */
    const Poly *left;
} Demand;

typedef struct {
    Martingale right; /* of order 1; the pre-expectations are taken of this */
    LIST(Demand) all;
} Demands;

/* The conditions on one of some well-formed potentials. A weight's factor may carry unknowns, or
 * else the potential that it multiplies may. */
Demands potential_demands(Arena *arena, Schemes schemes, Potentials potentials, size_t index);

/* Checks the form of all potentials and their proofs, and adds the number of those to *count. The
 * last potential is that of the cost. */
bool potentials_check(Schemes schemes, Potentials potentials, size_t *count, Error *error);

#endif
