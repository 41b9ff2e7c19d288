/* The search for a martingale, one order at a time: which style, which degree, which solver.
 * Every budget is a count, so that no result depends on the machine's speed. */
#ifndef TAILBOUND_SYNTH_CLIMB_H
#define TAILBOUND_SYNTH_CLIMB_H

#include "engine/synth/settings.h"
#include "engine/synth/trial.h"

typedef struct {
    Arena *arena;
    Ground ground;
    Degree degree;
    Solver solver;
    Direction direction;
    Csdp *csdp;
    bool unfolded; /* it seeks only a linear first level in that style */

    void *context;
    void (*progress)(void *context, size_t order, size_t degree);
    bool (*admits)(void *context, const Tower *tower); /* may refuse a level; NULL admits all */

    Scaffold *scaffolds[STYLE_COUNT];
    bool built[STYLE_COUNT];
    Error limit; /* why there is no standard scaffold */
} Climb;

/* NULL if the style does not apply. */
Scaffold *climb_scaffold(Climb *climb, Style style);

/* Why a search found nothing. */
typedef struct {
    size_t degree;    /* the highest that was tried; 0 for none */
    size_t too_large; /* the location whose template was too large to try; 0 for none */
    size_t refused;   /* the degree at which `admits` refused a level; 0 for none */
} Setback;

/* A checked level of the next order above `below`, which is NULL for order 1; or NULL. Where the
 * lower levels were in the way, the result stands on others. */
const Rung *climb_next(Climb *climb, Setback *setback, const Rung *below);

/* A tight supermartingale is a submartingale too. `below` must be the mirror of the level below. */
const Rung *climb_mirror(Climb *climb, const Rung *below, const Rung *tight);

/* Whether the level above is small enough to seek when the user has not asked for it. */
bool climb_is_cheap(const Climb *climb, const Rung *below);

/* The degree that the settings give an order; for `degree auto`, the one that is expected. */
size_t climb_degree(const Climb *climb, const Rung *below);

#endif
