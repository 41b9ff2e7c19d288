/* Where the templates stand. */
#ifndef TAILBOUND_SYNTH_PLACEMENT_H
#define TAILBOUND_SYNTH_PLACEMENT_H

#include "engine/algebra/closed_form.h"
#include "engine/proof/obligations.h"

typedef enum {
    LAYOUT_STANDARD, /* at loop heads, and where the control flow branches after chance has acted */
    LAYOUT_TABULATED, /* the same, with small integer ranges taken value by value */
    LAYOUT_UNFOLDED,  /* where each loop's body begins, so that its exit is not interpolated */
    LAYOUT_PIECEWISE, /* the same, but after the tests that open the body */
    LAYOUT_SLIM,      /* as the standard, but over what is live in the steering graph */
    LAYOUT_COUNT
} Layout;

/* A user's template: the listed polynomials, or if there are none, a degree. */
typedef struct {
    Polys basis;
    size_t degree;
    ClosedForms forms; /* the listed functions that have a max or an H */
} Choice;

/* What every martingale for a program stands on. */
typedef struct {
    const Invariant *invariant;
    const Graph *graph;
    bool plain;
    const Choice *const *choices; /* for each location; NULL if the user chose nothing at all */
    bool tables_serve; /* a table of states will give the moments, if the states are few */
} SynthesisTask;

/* NULL if the layout does not apply. For LAYOUT_STANDARD that means a limit, and sets the error. */
const Obligations *placement_obligations(Arena *arena, const SynthesisTask *task, Layout layout,
                                         Error *error);

/* The least and the greatest integer that the regions allow; false if they set no limit. */
bool placement_range(Arena *arena, const fmpq **low, const fmpq **high, Regions regions,
                     size_t variable);

#endif
