/* Where the templates stand. */
#ifndef TAILBOUND_SYNTH_PLACEMENT_H
#define TAILBOUND_SYNTH_PLACEMENT_H

#include "engine/proof/plan.h"

typedef enum {
    STYLE_STANDARD,  /* at loop heads, and where the control flow branches after chance has acted */
    STYLE_TABULATED, /* the same, with small integer ranges taken value by value */
    STYLE_UNFOLDED,  /* where each loop's body begins, so that its exit is not interpolated */
    STYLE_PIECEWISE, /* the same, but after the tests that open the body */
    STYLE_SLIM,      /* as the standard, but over what is live in the steering graph */
    STYLE_COUNT
} Style;

/* A user's template: the listed polynomials, or if there are none, a degree. */
typedef struct {
    Polys basis;
    size_t degree;
} Choice;

/* What every martingale for a program stands on. */
typedef struct {
    const Invariant *invariant;
    const Graph *graph;
    bool plain;
    const Choice *const *choices; /* for each location; NULL if the user chose nothing at all */
} Ground;

/* NULL if the style does not apply. For STYLE_STANDARD that means a limit, and sets the error. */
const Plan *placement_plan(Arena *arena, const Ground *ground, Style style, Error *error);

/* The least and the greatest integer that the regions allow; false if they set no limit. */
bool placement_range(Arena *arena, const fmpq **low, const fmpq **high, Regions regions,
                     size_t variable);

#endif
