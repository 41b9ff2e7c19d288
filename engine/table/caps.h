/* Guesses where counters stop mattering. A wrong guess costs tightness, and never soundness. */
#ifndef TAILBOUND_TABLE_CAPS_H
#define TAILBOUND_TABLE_CAPS_H

#include "engine/proof/table/states.h"

/* A cap for each integer that never moves back, except to be reset, and that only tests read: it
 * stands where the last of them has its final verdict. */
Caps caps_find(Arena *arena, const Graph *graph);

#endif
