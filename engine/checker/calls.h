/* ARGUMENT_CALLS: a table for a program with procedures (docs/method/call-tables.md).
 *
 * The witness only says how far to go. The rule lists the states, writes the equations and solves
 * them itself, and every witness that it accepts gives true bounds. */
#ifndef TAILBOUND_CHECKER_CALLS_H
#define TAILBOUND_CHECKER_CALLS_H

#include "engine/proof/calls/tails.h"

enum {
    MOST_CALL_STATES = 1 << 26,
    MOST_CALL_HORIZON = 1 << 26,
    MOST_CIRCLE_POINTS = 1 << 24,
    MOST_COARSENING = 64,
    MOST_PATIENCE = 1 << 24 /* in thousands of terms */
};

typedef struct {
    size_t size; /* as for call_states_list; with 0, the states of the last use of this kind */
    size_t coarsening; /* costs are counted in 2 to this power times their finest unit */
    size_t patience;   /* as for a Fixpoint, in thousands */
    size_t order;      /* of the highest moment to bound; or 0 */
    size_t horizon;    /* how many units the tail is unrolled for; or 0 */
    const fmpq *theta; /* for Pr(T >= d) <= E[exp(theta T)] / exp(theta d); or NULL */

    /* If not 0, a power of 2: the tail up to the horizon is not unrolled, but comes from so many
     * points on the circle of radius exp(theta) (calls/circle.h). */
    size_t points;
} CallsWitness;

typedef struct {
    const CallsWitness *witness;
    const CallStates *table;
    const fmpq *unit;
    const Recurrences *systems[2]; /* by Direction; the same if no cost has to be rounded */
    const fmpq **moments[2];       /* by Direction and order, in units; NULL for none */
    CallTails tails;
    const fmpq *growth; /* at least E[exp(theta T)]; or NULL */
} CheckedCalls;

#endif
