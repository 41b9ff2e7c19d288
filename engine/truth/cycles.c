#include "engine/truth/cycles.h"

#include <string.h>

enum { TRAP_WORK = 50000000 };

typedef struct {
    uint32_t node;
    uint32_t next;   /* the transition to look at */
    uint32_t number; /* in the order of the search, from 1 */
} Visit;

/* Tarjan's algorithm, with its own stack. */
typedef struct {
    const Chain *chain;
    Groups groups;
    uint32_t *low; /* 0 before a node is seen; DONE once it is placed, or if it is left out */
    uint32_t *open;
    size_t open_count;
    Visit *visits;
} Tarjan;

#define DONE UINT32_MAX

static Tarjan tarjan_new(Arena *arena, Arena *scratch, const Chain *chain) {
    const size_t count = chain->nodes.count;
    Tarjan tarjan = {.chain = chain,
                     .groups = {NEW(arena, uint32_t, count), NEW(arena, uint32_t, count + 1),
                                NEW(arena, uint32_t, count), 0},
                     .low = NEW(scratch, uint32_t, count),
                     .open = NEW(scratch, uint32_t, count),
                     .visits = NEW(scratch, Visit, count)};
    memset(tarjan.groups.group, 0xFF, count * sizeof(uint32_t));
    tarjan.low[NODE_ENDED] = tarjan.low[NODE_UNKNOWN] = DONE;
    return tarjan;
}

static void close_group(Tarjan *tarjan, uint32_t root) {
    Groups *groups = &tarjan->groups;
    uint32_t end = groups->starts[groups->count];
    uint32_t node;
    do {
        node = groups->nodes[end++] = tarjan->open[--tarjan->open_count];
        groups->group[node] = (uint32_t)groups->count;
        tarjan->low[node] = DONE;
    } while (node != root);
    groups->starts[++groups->count] = end;
}

static void search_from(Tarjan *tarjan, uint32_t root) {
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
        const Node *top = &tarjan->chain->nodes.items[visit->node];
        node = visit->node;
        if (visit->next < top->count) {
            const Transition *step = &tarjan->chain->transitions.items[top->first + visit->next++];
            node = step->cost == 0 ? step->target : node;
        } else {
            height--;
            if (low[node] == visit->number)
                close_group(tarjan, node);
        }
    }
}

Groups cycles_components(Arena *arena, const Chain *chain) {
    Arena scratch = {0};
    Tarjan tarjan = tarjan_new(arena, &scratch, chain);
    for (size_t i = 0; i < chain->order.count; i++)
        search_from(&tarjan, chain->order.items[i]);
    arena_clear(&scratch);
    return tarjan.groups;
}

static bool can_stay(const Chain *chain, const Groups *groups, uint32_t index) {
    const Node *node = &chain->nodes.items[index];
    size_t staying = 0;
    for (size_t i = 0; i < node->count; i++)
        staying +=
            cycles_stays(groups, groups->group[index], &chain->transitions.items[node->first + i]);
    return node->demonic ? staying > 0 : staying == node->count;
}

/* Drops the nodes that cannot stay in their component, and splits the rest anew, until none goes.
 */
Groups cycles_traps(Arena *arena, const Chain *chain) {
    Arena scratch = {0};
    Tarjan tarjan = tarjan_new(arena, &scratch, chain);
    Groups *groups = &tarjan.groups;
    size_t count = chain->order.count;
    uint32_t *left = arena_copy(&scratch, chain->order.items, count, sizeof *left);
    for (size_t work = 0, before = SIZE_MAX; count < before; work += count) {
        groups->count = 0;
        for (size_t i = 0; i < count; i++)
            tarjan.low[left[i]] = 0;
        for (size_t i = 0; i < count; i++)
            search_from(&tarjan, left[i]);
        if (work > TRAP_WORK)
            break;
        before = count;
        count = 0;
        for (size_t i = 0; i < before; i++) {
            const uint32_t node = groups->nodes[i];
            if (can_stay(chain, groups, node))
                left[count++] = node;
            else
                groups->group[node] = NO_GROUP;
        }
    }
    arena_clear(&scratch);
    return tarjan.groups;
}
