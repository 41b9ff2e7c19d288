/* One try at the next levels of a martingale: templates of given degrees, and their system. */
#ifndef TAILBOUND_SYNTH_TRIAL_H
#define TAILBOUND_SYNTH_TRIAL_H

#include "engine/solver/system.h"
#include "engine/synth/level.h"

/* What a try may cost, which shows only once its goals are derived; and why it failed. */
typedef struct {
    double most_size;   /* the sum of trial_goal_size over one system */
    size_t most_degree; /* of a goal */
    bool exceeded;      /* a system was past one of these, and was not solved */
    size_t stalled;     /* the degree of a system that the solver could not decide; 0 for none */
} Allowance;

typedef struct {
    Templates *templates;
    Direction direction;
    const Level *below;   /* its levels are fixed. NULL for none */
    Indices degrees;      /* one for each level to find; the last one's bound is optimised */
    Csdp *csdp;           /* NULL for products alone */
    Allowance *allowance; /* NULL for no limits */
} Trial;

/* About how many coefficients a goal's identity equates. Those of a high degree count for more,
 * since they make a linear program dense and ill conditioned. */
double trial_goal_size(const Poly *goal);

/* The whole system: a requirement for each case of the first level, then of the next. */
System trial_system(Arena *arena, const Trial *trial);

/* How many its first level has. */
double trial_unknowns(const Trial *trial);

/* The top one of the levels, or NULL. A single level of a long program is solved in
 * stages, from the end backwards. */
const Level *trial_solve(Arena *arena, const Trial *trial);

#endif
