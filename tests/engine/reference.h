/* The law of a discrete program's cost, straight from docs/language.md. It has its own parser and
 * follows the statements as they are written, so it shares no code with the engine.
 *
 * It knows no procedures, no demonic choice and no continuous draw, and computes in doubles. */
#ifndef TAILBOUND_TESTS_ENGINE_REFERENCE_H
#define TAILBOUND_TESTS_ENGINE_REFERENCE_H

#include "engine/base/arena.h"

#include <stdbool.h>

typedef struct {
    double cost;
    double probability;
    bool ended; /* otherwise these runs were not followed further, and may cost more */
} ReferenceAtom;

typedef struct {
    LIST(ReferenceAtom) atoms;
    bool invalid; /* a run met a negative cost, a divisor that is not positive, or a bad argument */
} ReferenceLaw;

/* Counts steps, or else ticks. */
ReferenceLaw reference_law(Arena *owner, const char *text, bool steps);

/* At most Pr(T >= deadline). */
double reference_tail(const ReferenceLaw *law, double deadline);

/* At most E[T^order]. */
double reference_moment(const ReferenceLaw *law, size_t order);

/* Whether the runs that were not followed to their end add next to nothing to that moment. */
bool reference_is_complete(const ReferenceLaw *law, size_t order);

#endif
