/* The choice of alpha and theta for an exponential supermartingale. */
#ifndef TAILBOUND_TAIL_CHERNOFF_H
#define TAILBOUND_TAIL_CHERNOFF_H

#include "engine/proof/exponential.h"

/* It keeps every pair that it has found to work. */
typedef struct Chernoff Chernoff;

/* NULL if no pair works. */
Chernoff *chernoff_new(Arena *arena, const Differences *differences);

/* The least probability at a deadline; or with deadline 0, the least deadline for a probability. */
typedef struct {
    double deadline;
    double log_probability;
} ChernoffAim;

/* A rough search comes within about a percent of the best bound. */
void chernoff_explore(Chernoff *chernoff, ChernoffAim aim, bool rough);

/* Adds pairs that serve all deadlines up to this one fairly well, for a curve. */
void chernoff_spread(Chernoff *chernoff, double deadline);

/* The best of the pairs so far, not yet checked. */
Exponential chernoff_best(Arena *arena, const Chernoff *chernoff, ChernoffAim aim);

#endif
