/* A state's mass is the probability of the paths to it that are known when it is followed. The
 * states of the greatest mass come first. Every fourth turn goes to the oldest state instead, so
 * that an endless likely path starves no other. */
#include "engine/table/explore.h"

#include <math.h>

enum {
    FIRST_STATES = 256,
    GROWTH = 4,
    OLDEST_TURN = 4,
    LIKELY_STATES = 1 << 14, /* so many are taken by their mass even if all will fit */
    BUCKET_COUNT = 1024,     /* by the mass's binary exponent */

    /* For each state that a round allows, and that the whole budget does. */
    ROUND_OUTCOMES = 32,
    BUDGET_OUTCOMES = 8,
    BUDGET_TRANSITIONS = 4,
    BUDGET_WORDS = 12,
    LEAST_BUDGET = 4096 /* of those three, however few states are allowed */
};

/* A queue. A node stands in one for each exponent that its mass has had. */
typedef struct {
    LIST(uint32_t) nodes;
    size_t taken;
} Bucket;

struct Explorer {
    Arena *arena;
    Builder *builder;
    Chain chain;
    double budget;
    LIST(double) masses;
    Bucket buckets[BUCKET_COUNT];
    size_t heaviest; /* no bucket before this one has a node */
    size_t oldest;   /* no node before this one is on the border */
    size_t followed;
    bool fits;
    bool ends;
    bool failed;
    Error failure;
    LIST(const TableRound *) rounds;
};

static size_t bucket_of(double mass) {
    return mass < DBL_MIN ? BUCKET_COUNT - 1 : (size_t)FLINT_MAX(0, -ilogb(mass));
}

static void add_mass(Explorer *explorer, uint32_t node, double mass) {
    const double before = explorer->masses.items[node];
    explorer->masses.items[node] = fmin(1, before + mass + DBL_MIN);
    const size_t bucket = bucket_of(explorer->masses.items[node]);
    if (before > 0 && bucket == bucket_of(before))
        return;
    LIST_PUSH(explorer->arena, &explorer->buckets[bucket].nodes, node);
    explorer->heaviest = FLINT_MIN(explorer->heaviest, bucket);
}

static bool goes_by_mass(const Explorer *explorer) {
    return !explorer->fits || explorer->followed < LIKELY_STATES;
}

static void catch_up(Explorer *explorer) {
    explorer->chain = builder_chain(explorer->builder);
    while (goes_by_mass(explorer) && explorer->masses.count < explorer->chain.node_count)
        LIST_PUSH(explorer->arena, &explorer->masses, 0);
}

Explorer *explorer_new(Arena *arena, const Graph *graph, TableOptions options, double states,
                       Error *error) {
    Builder *builder = builder_new(arena, graph, options, error);
    if (!builder)
        return NULL;
    Explorer *explorer = NEW(arena, Explorer, 1);
    explorer->arena = arena;
    explorer->builder = builder;
    explorer->budget = fmin(states, (double)MAX_TRANSITIONS / (2 * BUDGET_TRANSITIONS));
    explorer->oldest = NODE_START;
    catch_up(explorer);
    add_mass(explorer, NODE_START, 1);
    return explorer;
}

const States *explorer_states(const Explorer *explorer) {
    return builder_states(explorer->builder);
}

void explorer_expect_fit(Explorer *explorer) {
    assert(explorer->rounds.count == 0);
    explorer->fits = true;
}

static bool is_border(const Explorer *explorer, size_t node) {
    return explorer->chain.rows[node].kind == ROW_BORDER;
}

/* NODE_END if no state on the border has a mass. A state that only lost runs reach has none. */
static uint32_t heaviest_node(Explorer *explorer) {
    for (; explorer->heaviest < BUCKET_COUNT; explorer->heaviest++) {
        Bucket *bucket = &explorer->buckets[explorer->heaviest];
        while (bucket->taken < bucket->nodes.count) {
            const uint32_t node = bucket->nodes.items[bucket->taken++];
            if (is_border(explorer, node))
                return node;
        }
        bucket->taken = bucket->nodes.count = 0;
    }
    return NODE_END;
}

/* There must be a state on the border. */
static uint32_t next_node(Explorer *explorer) {
    const bool by_mass = explorer->followed % OLDEST_TURN != 0 && goes_by_mass(explorer);
    const uint32_t heaviest = by_mass ? heaviest_node(explorer) : NODE_END;
    if (heaviest != NODE_END)
        return heaviest;
    while (!is_border(explorer, explorer->oldest))
        explorer->oldest++;
    return (uint32_t)explorer->oldest;
}

static bool follow_one(Explorer *explorer, uint32_t node) {
    explorer->failed = !builder_follow(explorer->builder, node, &explorer->failure);
    if (explorer->failed)
        return false;
    explorer->followed++;
    catch_up(explorer);
    FOR_EACH_TRANSITION (transition, &explorer->chain, node) {
        explorer->ends |= transition->target == NODE_END;
        if (goes_by_mass(explorer) && transition->target >= NODE_START &&
            is_border(explorer, transition->target))
            add_mass(explorer, transition->target,
                     explorer->masses.items[node] * transition->chance);
    }
    return true;
}

static bool is_full(const Explorer *explorer) {
    const States *states = builder_states(explorer->builder);
    const double size = fmax(explorer->budget, LEAST_BUDGET);
    return (double)explorer->followed >= explorer->budget ||
           (double)explorer->chain.transition_count >= BUDGET_TRANSITIONS * size ||
           (double)builder_outcomes(explorer->builder) >= BUDGET_OUTCOMES * size ||
           (double)(states->keys.words.count + states->values.tuples.words.count) >=
               BUDGET_WORDS * size;
}

/* A choice is followed together with its options, since no martingale covers those. */
static bool follow(Explorer *explorer, uint32_t node) {
    if (!follow_one(explorer, node))
        return false;
    const Row row = explorer->chain.rows[node];
    for (size_t i = 0; row.kind == ROW_CHOICE && i < row.count && !is_full(explorer); i++) {
        const uint32_t option = explorer->chain.transitions[row.first + i].target;
        if (option >= NODE_START && is_border(explorer, option) && !follow_one(explorer, option))
            return false;
    }
    return true;
}

static bool is_finished(const Explorer *explorer) {
    return NODE_START + explorer->followed == explorer->chain.node_count;
}

static bool add_round(Explorer *explorer) {
    const double states = FIRST_STATES * pow(GROWTH, (double)explorer->rounds.count);
    const Values *values = &builder_states(explorer->builder)->values;
    while (!is_finished(explorer) && !is_full(explorer) && (double)explorer->followed < states &&
           (double)(builder_outcomes(explorer->builder) + values->tuples.words.count) <
               ROUND_OUTCOMES * states)
        if (!follow(explorer, next_node(explorer)))
            return false;
    const TableRound round = {builder_close(explorer->arena, explorer->builder), explorer->ends,
                              is_finished(explorer), is_finished(explorer) || is_full(explorer),
                              builder_too_wide(explorer->builder)};
    LIST_PUSH(explorer->arena, &explorer->rounds,
              arena_copy(explorer->arena, &round, 1, sizeof round));
    return true;
}

const TableRound *explorer_round(Explorer *explorer, size_t number, Error *error) {
    while (explorer->rounds.count <= number) {
        if (explorer->failed || !add_round(explorer)) {
            *error = explorer->failure;
            return NULL;
        }
    }
    return explorer->rounds.items[number];
}
