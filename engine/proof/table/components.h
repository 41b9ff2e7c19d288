/* The cycles of a chain. */
#ifndef TAILBOUND_PROOF_TABLE_COMPONENTS_H
#define TAILBOUND_PROOF_TABLE_COMPONENTS_H

#include "engine/proof/table/chain.h"

#define NO_COMPONENT UINT32_MAX

/* Component c is nodes[starts[c]] up to, but without, nodes[starts[c + 1]]; the latest node stands
 * first. A transition that is followed never leads to a later component. */
typedef struct {
    size_t count;
    uint32_t *starts;
    uint32_t *nodes;
    uint32_t *of;         /* for each node; NO_COMPONENT for a border */
    uint32_t *rank;       /* for each node, its position within its component */
    const bool *followed; /* for each cost; NULL follows all */
} Partition;

/* The strongly connected components under the transitions whose costs are `followed`. */
Partition components_find(Arena *arena, const Chain *chain, const bool *followed);

static inline size_t components_size(const Partition *components, size_t component) {
    return components->starts[component + 1] - components->starts[component];
}

/* Whether a transition from that component is followed, and stays within it. */
static inline bool components_keep(const Partition *components, size_t component,
                                   const Transition *transition) {
    return components->of[transition->target] == component &&
           (!components->followed || components->followed[transition->cost]);
}

bool components_have_cycle(const Partition *components, const Chain *chain, size_t component);

/* A trap is a set of nodes among which the scheduler can move at will, for ever and at no cost.
 * This makes each trap a single choice between its exits and the end. No law of the cost changes,
 * and afterwards a run that goes on for ever pays without limit, almost surely. */
void components_merge_traps(Arena *arena, Chain *chain);

#endif
