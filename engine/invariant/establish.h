/* From a program and its annotations to an invariant with its proofs, for the checker. */
#ifndef TAILBOUND_INVARIANT_ESTABLISH_H
#define TAILBOUND_INVARIANT_ESTABLISH_H

#include "engine/invariant/mode.h"
#include "engine/proof/induction.h"
#include "engine/solver/system.h"

typedef struct {
    const Graph *graph;
    Claims added;   /* besides the program's annotations */
    Indices wanted; /* locations that must have facts */
    InvariantMode mode;
    Csdp *csdp;
} InvariantTask;

/* A part of an annotation that was not proved. */
typedef struct {
    Claim claim;
    const char *witness; /* a reachable state that breaks it, as `x = 11`; or NULL */
} Doubt;

typedef LIST(Doubt) Doubts;

/* Fails on a requirement that cannot be proved, and past a limit. */
bool invariant_establish(Arena *arena, Invariant *invariant, Doubts *doubts,
                         const InvariantTask *task, Error *error);

#endif
