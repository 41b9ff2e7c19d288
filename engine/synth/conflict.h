#ifndef TAILBOUND_SYNTH_CONFLICT_H
#define TAILBOUND_SYNTH_CONFLICT_H

#include "engine/synth/trial.h"

/* A few cases of a single level that products of constraints cannot meet together, as late in the
 * program as can be. Empty if all can be met. */
Indices conflict_find(Arena *arena, const Trial *trial);

#endif
