/* The rounds of a drift argument: the ways from one anchor to the next ones.
 *
 * The anchors are the locations with a template. A round is a case of proof/obligations.h whose
 * outcomes are followed all the way to an anchor or to the end. All this depends on the shape of
 * the drift function V, and neither on its coefficients nor on the rate. */
#ifndef TAILBOUND_PROOF_DRIFT_ROUNDS_H
#define TAILBOUND_PROOF_DRIFT_ROUNDS_H

#include "engine/proof/drift_costs.h"
#include "engine/proof/obligations.h"

/* At an anchor V is (body + [h = 0] * spike) / divisor, for two polynomials that Drift has. */
typedef struct {
    const Poly *divisor; /* at least 1; NULL for 1 */
    const Poly *spiked;  /* the integer variable h; NULL where there is no spike */
} DriftAnchor;

typedef struct {
    bool *templated;            /* for each location */
    VarSet *split;              /* likewise, as in a Placement */
    const DriftAnchor *anchors; /* likewise */
    const fmpq *caps;           /* likewise, as in DriftCosts */
    bool pinned;                /* the argument is about the inputs' given values only */
    bool by_arrival;            /* V >= 0 is shown where rounds end, and not on all the invariant */
} DriftShape;

/* The positive denominator `scale` * base^power, in terms of the round's origin. It is the divisor
 * at an anchor; or, for a way with a `bend`, the denominator of the bound on its reciprocal. */
typedef struct {
    size_t base; /* among the round's */
    size_t power;
    const fmpq *scale;
} RoundQuotient;

/* One outcome of a round. */
typedef struct {
    const Path *path;
    size_t end;       /* an anchor, or the end */
    const fmpq *cost; /* as from drift_fixed_cost */
    RoundQuotient quotient;

    /* Where the divisor depends on a draw: the step of that draw, and the coefficients of a
     * quadratic r in its value with 1 / divisor <= r / (scale * base^power). They are polynomials
     * in the state before the draw. Otherwise NULL. */
    const Path *bend;
    const Poly *reciprocal[3];

    bool at_spike;    /* it surely ends where h = 0 */
    bool draws_spike; /* it ends there if the round's `zero_draw` yields 0 */
} RoundWay;

typedef struct {
    size_t origin;
    const Region *region;
    bool at_spike;           /* it begins where h = 0 */
    const Poly *denominator; /* these two as in a Case */
    const Path *dividing;
    LIST(RoundWay) ways;
    const fmpq *cost; /* the most that the repeating steps of a way can cost */

    Polys bases;            /* of the divisors, each positive */
    Polys conditions;       /* what must be at least 0 on the region for the quotients to hold */
    RoundQuotient quotient; /* of the divisor at the origin, which it equals */

    const Path *zero_draw; /* the draw that decides whether ways end at a spike; or NULL */
    const Poly *odds;      /* it yields 0 with a probability of at most 1 / odds */
} Round;

typedef struct {
    const Invariant *invariant;
    DriftShape shape;
    DriftCosts costs;
    LIST(Round) rounds;
    const fmpq *cost; /* the most of any round */
} Rounds;

/* NULL, with the reason, where the shape does not fit the program. */
const Rounds *drift_rounds(Arena *arena, const Invariant *invariant, DriftShape shape,
                           Error *error);

/* The inputs that no statement assigns. */
VarSet drift_constant_inputs(const Graph *graph);

/* Appends regions that cover the part of `region` that a run can be in at this location, given the
 * shape's inputs. False if they are too many. */
bool drift_pin(Arena *arena, Regions *parts, const Rounds *rounds, size_t location,
               const Region *region);

/* That an anchor's spike counts, or that it does not. */
const Pred *drift_spike_pred(Arena *arena, const DriftAnchor *anchor, bool at_spike);

/* Whether chance has no part in the round. */
bool round_is_certain(const Round *round);

#endif
