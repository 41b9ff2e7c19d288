/* The mean of a closed form over a draw, as a closed form.
 *
 * Where the draw occurs in no special, its moments do. Over a uniform draw there are sums and
 * integrals for one special too: for any power of max(0, e), and for H(e) and its square. A product
 * of two harmonic numbers is bounded by their squares. */
#ifndef TAILBOUND_PROOF_AVERAGES_H
#define TAILBOUND_PROOF_AVERAGES_H

#include "engine/proof/symbolic.h"

/* A draw along a path, whose value is a slot. */
typedef struct Draw {
    const struct Draw *earlier; /* on the same path; or NULL */
    size_t location;
    size_t slot;
    Bindings state;  /* that its arguments are read in */
    VarSet integers; /* among its own slot and those of earlier draws */

    /* The path up to it has a positive probability, and its arguments depend on no earlier draw. So
     * they are in range at every state that a run reaches, and what they divide by is positive. */
    bool may_divide;
} Draw;

/* `integers` are the other slots that hold integers. NULL where no rule applies. Each reciprocal
 * that it adds is of a positive number. Sets *bounded if the result is only at least the mean. */
const ClosedForm *average_over(Arena *arena, bool *bounded, const Model *model, const Draw *draw,
                               VarSet integers, const ClosedForm *f);

#endif
