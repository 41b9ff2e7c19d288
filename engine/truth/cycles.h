/* The cycles of a chain on which nothing is paid. */
#ifndef TAILBOUND_TRUTH_CYCLES_H
#define TAILBOUND_TRUTH_CYCLES_H

#include "engine/truth/chain.h"

/* Nodes in groups: group g is nodes[starts[g]] up to nodes[starts[g + 1]], exclusive. */
typedef struct {
    uint32_t *nodes;
    uint32_t *starts;
    uint32_t *group; /* of each node; NO_GROUP for one that is in none */
    size_t count;
} Groups;

#define NO_GROUP UINT32_MAX

/* The strongly connected components under the free transitions, by rising distance. A free
 * transition never leads to a later one. */
Groups cycles_components(Arena *arena, const Chain *chain);

/* The end components: where the scheduler can stay for ever, at no cost. On a vast chain the
 * search may stop early, at groups that contain them. */
Groups cycles_traps(Arena *arena, const Chain *chain);

/* Whether the transition is free and leads into that group. */
static inline bool cycles_stays(const Groups *groups, uint32_t group, const Transition *step) {
    return step->cost == 0 && groups->group[step->target] == group;
}

#endif
