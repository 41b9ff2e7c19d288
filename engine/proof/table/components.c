#include "engine/proof/table/components.h"

#include <string.h>

typedef struct {
    uint32_t node;
    uint32_t next;   /* the transition to look at */
    uint32_t number; /* in the order of the search, from 1 */
} Visit;

/* Tarjan's algorithm, with a stack of its own. */
typedef struct {
    const Chain *chain;
    Partition *components;
    uint32_t *low; /* 0 before a node is seen; PLACED once it has a component, or is left out */
    uint32_t *open;
    size_t open_count;
    Visit *visits;
} Tarjan;

#define PLACED UINT32_MAX

static void close_component(Tarjan *tarjan, uint32_t root) {
    Partition *components = tarjan->components;
    uint32_t end = components->starts[components->count];
    uint32_t node;
    do {
        node = tarjan->open[--tarjan->open_count];
        components->of[node] = (uint32_t)components->count;
        tarjan->low[node] = PLACED;
        end++;
    } while (node != root);
    components->starts[++components->count] = end;
}

static void search_from(Tarjan *tarjan, uint32_t root) {
    const bool *followed = tarjan->components->followed;
    uint32_t *low = tarjan->low;
    size_t height = 0;
    uint32_t seen = 0;
    for (uint32_t node = root;;) {
        if (low[node] == 0) {
            low[node] = ++seen;
            tarjan->open[tarjan->open_count++] = node;
            tarjan->visits[height++] = (Visit){node, 0, seen};
        }
        if (height == 0)
            return;
        Visit *visit = &tarjan->visits[height - 1];
        if (low[node] < low[visit->node])
            low[visit->node] = low[node];
        node = visit->node;
        const Row *row = &tarjan->chain->rows[node];
        if (visit->next < row->count) {
            const Transition *transition = &tarjan->chain->transitions[row->first + visit->next++];
            if (!followed || followed[transition->cost])
                node = transition->target;
        } else {
            height--;
            if (low[node] == visit->number)
                close_component(tarjan, node);
        }
    }
}

/* The components among the `included` nodes; NULL includes all. */
static Partition find_among(Arena *arena, const Chain *chain, const bool *followed,
                            const bool *included) {
    const size_t count = chain->node_count;
    Partition components = {.starts = NEW(arena, uint32_t, count + 1),
                            .nodes = NEW(arena, uint32_t, count),
                            .of = NEW(arena, uint32_t, count),
                            .rank = NEW(arena, uint32_t, count),
                            .followed = followed};
    Arena scratch = {0};
    Tarjan tarjan = {.chain = chain,
                     .components = &components,
                     .low = NEW(&scratch, uint32_t, count),
                     .open = NEW(&scratch, uint32_t, count),
                     .visits = NEW(&scratch, Visit, count)};
    for (size_t node = 0; node < count; node++) {
        components.of[node] = NO_COMPONENT;
        if (chain->rows[node].kind == ROW_BORDER || (included && !included[node]))
            tarjan.low[node] = PLACED;
    }
    for (size_t node = count; node-- > 0;)
        search_from(&tarjan, (uint32_t)node);
    uint32_t *filled = NEW(&scratch, uint32_t, components.count);
    for (size_t node = count; node-- > 0;) {
        const uint32_t component = components.of[node];
        if (component == NO_COMPONENT)
            continue;
        components.rank[node] = filled[component]++;
        components.nodes[components.starts[component] + components.rank[node]] = (uint32_t)node;
    }
    arena_clear(&scratch);
    return components;
}

Partition components_find(Arena *arena, const Chain *chain, const bool *followed) {
    return find_among(arena, chain, followed, NULL);
}

bool components_have_cycle(const Partition *components, const Chain *chain, size_t component) {
    FOR_EACH_TRANSITION (transition, chain, components->nodes[components->starts[component]])
        if (components_keep(components, component, transition))
            return true;
    return false;
}

/* Whether a run at this node can be kept, at no cost, among the nodes with the same label. */
static bool can_stay(const Chain *chain, const uint32_t *labels, size_t node) {
    const bool chooses = chain->rows[node].kind == ROW_CHOICE;
    FOR_EACH_TRANSITION (transition, chain, node) {
        const bool stays = transition->cost == 0 && labels[transition->target] == labels[node];
        if (stays == chooses)
            return stays;
    }
    return !chooses;
}

/* Takes the label from each node that cannot stay, until all can, and returns how many have lost
 * it. The passes go back and forth, so that a long line of nodes falls in one of them. */
static size_t prune(const Chain *chain, uint32_t *labels) {
    size_t dropped = 0;
    for (size_t pass = 0, before = SIZE_MAX; dropped != before; pass++) {
        before = dropped;
        for (size_t i = 0; i < chain->node_count; i++) {
            const size_t node = pass % 2 == 0 ? chain->node_count - 1 - i : i;
            if (labels[node] != NO_COMPONENT && !can_stay(chain, labels, node)) {
                labels[node] = NO_COMPONENT;
                dropped++;
            }
        }
    }
    return dropped;
}

/* The traps that no larger one contains: pruning and splitting take turns until nothing changes. */
static Partition find_traps(Arena *arena, const Chain *chain) {
    bool *is_free = NEW(arena, bool, chain->cost_count);
    is_free[0] = true;
    bool *included = NEW(arena, bool, chain->node_count);
    Partition traps = {.of = NEW(arena, uint32_t, chain->node_count)};
    for (size_t node = 0; node < chain->node_count; node++)
        traps.of[node] = chain->rows[node].kind == ROW_BORDER ? NO_COMPONENT : 0;
    prune(chain, traps.of);
    Arena round = {0};
    do {
        size_t left = 0;
        for (size_t node = 0; node < chain->node_count; node++) {
            included[node] = traps.of[node] != NO_COMPONENT;
            left += included[node];
        }
        arena_clear(&round);
        if (left == 0)
            return (Partition){0};
        traps = find_among(&round, chain, is_free, included);
    } while (prune(chain, traps.of) > 0);
    arena_adopt(arena, &round);
    return traps;
}

static void merge(Arena *arena, Chain *chain, const Partition *traps) {
    const size_t old_count = chain->transition_count;
    const size_t room = 2 * old_count + chain->node_count;
    Row *rows = arena_copy(arena, chain->rows, chain->node_count, sizeof(Row));
    Transition *transitions = NEW(arena, Transition, room);
    memcpy(transitions, chain->transitions, old_count * sizeof(Transition));
    uint32_t count = (uint32_t)old_count;
    for (size_t trap = 0; trap < traps->count; trap++) {
        const uint32_t *nodes = traps->nodes + traps->starts[trap];
        const size_t size = components_size(traps, trap);
        const uint32_t first = count;
        transitions[count++] = (Transition){NODE_END, 0, 1};
        for (size_t i = 0; i < size; i++)
            FOR_EACH_TRANSITION (transition, chain, nodes[i])
                if (!components_keep(traps, trap, transition))
                    transitions[count++] = *transition;
        rows[nodes[0]] = (Row){first, count - first, ROW_CHOICE};
        for (size_t i = 1; i < size; i++) {
            rows[nodes[i]] = (Row){count, 1, ROW_CHOICE};
            transitions[count++] = (Transition){nodes[0], 0, 1};
        }
    }
    if (chain->fractions) {
        Fraction *fractions = NEW(arena, Fraction, count);
        for (size_t i = 0; i < count; i++)
            fractions[i] = i < old_count ? chain->fractions[i] : (Fraction){1, 1};
        chain->fractions = fractions;
    }
    chain->rows = rows;
    chain->transitions = transitions;
    chain->transition_count = count;
    chain->has_choices = true;
}

void components_merge_traps(Arena *arena, Chain *chain) {
    Arena scratch = {0};
    const Partition traps = find_traps(&scratch, chain);
    if (traps.count > 0)
        merge(arena, chain, &traps);
    arena_clear(&scratch);
}
