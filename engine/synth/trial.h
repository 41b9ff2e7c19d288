/* One try at the next levels of a martingale: templates of given degrees, and their system. */
#ifndef TAILBOUND_SYNTH_TRIAL_H
#define TAILBOUND_SYNTH_TRIAL_H

#include "engine/solver/system.h"
#include "engine/synth/level.h"

typedef struct {
    Templates *templates;
    Direction direction;
    const Level *below; /* its levels are fixed. NULL for none */
    Indices degrees;    /* one for each level to find; the last one's bound is optimised */
    Csdp *csdp;         /* NULL for products alone */
} Trial;

/* The whole system: a requirement for each case of the first level, then of the next. */
System trial_system(Arena *arena, const Trial *trial);

/* How many its first level has. */
double trial_unknowns(const Trial *trial);

/* The top one of the levels, or NULL. A single level of a long program is solved in
 * stages, from the end backwards. */
const Level *trial_solve(Arena *arena, const Trial *trial);

#endif
