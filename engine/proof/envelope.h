/* How large the value can be that a location assigns, in terms of the state before it. */
#ifndef TAILBOUND_PROOF_ENVELOPE_H
#define TAILBOUND_PROOF_ENVELOPE_H

#include "engine/graph/graph.h"

/* For some constant C, the size of the value is at most
 *
 *     the largest |limit|  +  C  +  C W (1 + |spread|),
 *
 * where W >= 0 is independent of the run so far, and has one of a few fixed laws with all their
 * moments. Without a spread the last term is left out. */
typedef struct {
    bool known; /* otherwise there is no such bound */
    Polys limits;
    const Poly *spread;
} Envelope;

/* For an ASSIGN, SAMPLE, CHOOSE or FLOOR location whose requirements hold. */
Envelope envelope_of(Arena *arena, const Location *location);

#endif
