/* The cases in which a martingale's inequality must hold.
 *
 * A martingale is a polynomial at each template location, and 0 at the end. A case follows the
 * graph from a template location through every random outcome at once, with one answer to each
 * test and one move of the scheduler at each choice, until each outcome is settled: from there to
 * the next templates the pre-expectation is a single polynomial.
 *
 * A path steps over a call, which then counts by the template at the callee's entry. A return
 * without a template is 0, like the end. summary.h has the rule, which also changes the left side
 * of a case that begins where a caller receives something. */
#ifndef TAILBOUND_PROOF_OBLIGATIONS_H
#define TAILBOUND_PROOF_OBLIGATIONS_H

#include "engine/proof/induction.h"

typedef struct {
    const Invariant *invariant;
    const Graph *graph; /* the invariant's, or the same under the other cost model */
    bool plain;         /* the paper's method: USE_WRITTEN, and eta >= 0 at every template */
    bool *templated;    /* for each location */
    VarSet *split;      /* for each location, bounded integers that are taken value by value */
} Placement;

typedef struct {
    const Path *path;
    size_t end;
} Leaf;

typedef LIST(Leaf) Leaves;

/* Where the number of items depends on the state, the moments of a Hypergeometric are used up to
 * this order. Smaller urns are cases of their own. */
enum { LARGE_URN = 8 };

/* On `region`: denominator * eta(origin) >= the sum over the leaves of the pre-expectation, along
 * the path, of the time elapse at its end. A case without leaves is a floor: eta(origin) >= 0.
 *
 * Only the first chance on the way can divide: a `prob`, with `denominator`, or else a draw. Every
 * leaf then passes through that draw. elapse.h computes the right side. */
typedef struct {
    size_t origin;
    const Region *region;
    const Poly *denominator; /* positive, or NULL for 1 */
    Leaves leaves;
    const Path *dividing; /* the step of a draw whose moments divide by the state, or NULL */
} Case;

typedef struct {
    Placement placement;
    LIST(Case) cases; /* by origin */
    bool *settled;    /* for each location; templates and the end are settled */
} Obligations;

/* NULL if the placement is too sparse. Then *obstacle is a location that needs a template, or one
 * whose cases are too many. */
const Obligations *obligations_derive(Arena *arena, const Placement *placement, size_t *obstacle,
                                      Error *error);

FactUse placement_fact_use(const Placement *placement);

/* A name for each slot as the case uses it, such as `floor(n/2)` for a fresh one. */
const char *const *case_names(Arena *arena, const Graph *graph, const Case *c);

/* `the step from line 3 where x >= 1`, or `eta >= 0 at line 3 where ...`. */
const char *case_name(Arena *arena, const Obligations *obligations, const Case *c);

#endif
