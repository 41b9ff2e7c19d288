/* How much of each unknown's series the tail of the whole run depends on, up to a horizon. */
#ifndef TAILBOUND_PROOF_CALLS_WINDOWS_H
#define TAILBOUND_PROOF_CALLS_WINDOWS_H

#include "engine/proof/calls/recurrences.h"
#include "engine/proof/martingale.h"

/* Where the operands of a term begin to matter, and where the term itself does. Below its least
 * cost a tail is 1, which a convolution with a law cannot skip. */
typedef struct {
    int64_t first;
    int64_t second;
    int64_t own;
} TermOffsets;

static inline TermOffsets term_offsets(const Recurrences *system, const CostTerm *term) {
    const int64_t first = system->unknowns[term->first].least;
    const int64_t second =
        cost_term_is_mixed(system, term) ? 0 : system->unknowns[term->second].least;
    return (TermOffsets){first, second, term->cost + first + second};
}

/* The terms of an unknown that a bound on one side reads. */
static inline size_t terms_read(const Recurrence *equation, Direction direction) {
    return equation->join == JOIN_EITHER && direction == BOUND_LOWER ? 1 : equation->term_count;
}

typedef struct {
    int64_t *lengths; /* of each unknown: the costs below this are needed, and the rest may be 0 */
    double cells;     /* about how many doubles the series take */
} Windows;

Windows windows_find(Arena *arena, const Recurrences *system, size_t horizon, Direction direction);

/* The blocks within one block of the system, whose unknowns are numbered from 0, under the
 * dependence of a coefficient on the same coefficient of an operand. The unknowns of each have one
 * length. */
Blocks windows_free_blocks(Arena *arena, const Recurrences *system, const Windows *windows,
                           size_t block, Direction direction);

#endif
