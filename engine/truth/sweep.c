/* V(t, n), the greatest probability of paying t or more from node n, is 1 for t <= 0. Otherwise it
 * is the mean, or for the scheduler the maximum, of V(t - cost, target) over the transitions.
 *
 * Over free cycles V(t, .) is the least solution of these equations. Iterating from 0 gives lower
 * bounds, and iterating from any upper bound gives upper bounds. The two meet because nothing in a
 * set of nodes is worth more than the best way out of it, which we apply to the end components. */
#include "engine/truth/sweep.h"

#include "engine/truth/cycles.h"

#include <fenv.h>

enum { CELLS_PER_NODE = 8, WORK_PER_NODE = 2000, CYCLE_WORK_PER_NODE = 200, MIN_ROUNDS = 64 };

/* Smaller values are rounded outward, since subnormal numbers are slow. */
static const double TINY = 1e-280;

/* The lower end is negated, so that rounding upward moves both ends outward. */
typedef struct {
    double minus_lower;
    double upper;
} Range;

/* The latest values of a node: V(t) is in cell first + (t & mask). */
typedef struct {
    uint32_t first;
    uint32_t mask;
} History;

typedef struct {
    const Chain *chain;
    Groups components;
    Groups traps;
    History *histories;
    Range *cells;
    size_t rounds; /* the most for one component and one t */
    uint32_t t;
} Sweep;

static double least(double a, double b) {
    return a < b ? a : b;
}

static double most(double a, double b) {
    return a > b ? a : b;
}

static Range *cell(const Sweep *sweep, uint32_t node, uint32_t t) {
    const History history = sweep->histories[node];
    return &sweep->cells[history.first + (t & history.mask)];
}

static Range worth(const Sweep *sweep, const Transition *step) {
    return step->cost >= sweep->t ? (Range){-1, 1}
                                  : *cell(sweep, step->target, sweep->t - step->cost);
}

static Range evaluate(const Sweep *sweep, uint32_t index) {
    const Node *node = &sweep->chain->nodes.items[index];
    const Transition *steps = &sweep->chain->transitions.items[node->first];
    Range mean = {0, 0};
    Range best = {0, 0};
    double minus_worst = -1;
    for (size_t i = 0; i < node->count; i++) {
        const Range next = worth(sweep, &steps[i]);
        mean.minus_lower += steps[i].low * next.minus_lower;
        mean.upper += steps[i].high * next.upper;
        best = (Range){least(best.minus_lower, next.minus_lower), most(best.upper, next.upper)};
        minus_worst = most(minus_worst, next.minus_lower);
    }
    if (node->demonic)
        return best;
    /* A mean lies between the extremes, which keeps 0 and 1 exact. */
    return (Range){least(mean.minus_lower > -TINY ? 0 : mean.minus_lower, minus_worst),
                   least(most(mean.upper, TINY), best.upper)};
}

static double best_exit(const Sweep *sweep, const Groups *groups, uint32_t group) {
    double best = 0;
    for (size_t i = groups->starts[group]; i < groups->starts[group + 1]; i++) {
        const Node *node = &sweep->chain->nodes.items[groups->nodes[i]];
        const Transition *steps = &sweep->chain->transitions.items[node->first];
        for (size_t j = 0; j < node->count; j++)
            if (!cycles_stays(groups, group, &steps[j]))
                best = most(best, worth(sweep, &steps[j]).upper);
    }
    return best;
}

/* These say whether a value changed. */
static bool tighten(const Sweep *sweep, uint32_t node, Range range) {
    Range *known = cell(sweep, node, sweep->t);
    const bool changed = range.minus_lower < known->minus_lower || range.upper < known->upper;
    *known =
        (Range){least(known->minus_lower, range.minus_lower), least(known->upper, range.upper)};
    return changed;
}

static bool deflate(const Sweep *sweep, uint32_t trap) {
    const Range limit = {0, best_exit(sweep, &sweep->traps, trap)};
    bool changed = false;
    for (size_t i = sweep->traps.starts[trap]; i < sweep->traps.starts[trap + 1]; i++)
        changed |= tighten(sweep, sweep->traps.nodes[i], limit);
    return changed;
}

static void solve_cycle(const Sweep *sweep, uint32_t component) {
    const Groups *traps = &sweep->traps;
    const uint32_t *first = &sweep->components.nodes[sweep->components.starts[component]];
    const uint32_t *end = &sweep->components.nodes[sweep->components.starts[component + 1]];
    const Range wide = {0, best_exit(sweep, &sweep->components, component)};
    for (const uint32_t *node = first; node < end; node++)
        *cell(sweep, *node, sweep->t) = wide;
    bool changed = wide.upper > 0;
    for (size_t round = 0; changed && round < sweep->rounds; round++) {
        changed = false;
        for (const uint32_t *node = first; node < end; node++) {
            const uint32_t trap = traps->group[*node];
            changed |= tighten(sweep, *node, evaluate(sweep, *node));
            if (trap != NO_GROUP && traps->nodes[traps->starts[trap]] == *node)
                changed |= deflate(sweep, trap);
        }
    }
}

static bool is_cycle(const Sweep *sweep, uint32_t component) {
    const uint32_t *starts = &sweep->components.starts[component];
    const Node *node = &sweep->chain->nodes.items[sweep->components.nodes[starts[0]]];
    bool cycle = starts[1] - starts[0] > 1;
    for (size_t i = 0; i < node->count; i++)
        cycle |= cycles_stays(&sweep->components, component,
                              &sweep->chain->transitions.items[node->first + i]);
    return cycle;
}

/* A node at distance d is asked only for t <= horizon - d. */
static void sweep_layer(const Sweep *sweep, const bool *cyclic, uint32_t horizon) {
    for (uint32_t c = 0; c < sweep->components.count; c++) {
        const uint32_t node = sweep->components.nodes[sweep->components.starts[c]];
        if (sweep->chain->nodes.items[node].distance > horizon - sweep->t)
            return;
        if (cyclic[c])
            solve_cycle(sweep, c);
        else
            *cell(sweep, node, sweep->t) = evaluate(sweep, node);
    }
}

/* Each node keeps as many values as its dearest incoming transition looks back. */
static bool lay_out_cells(Arena *arena, Sweep *sweep, size_t limit) {
    const Chain *chain = sweep->chain;
    sweep->histories = NEW(arena, History, chain->nodes.count);
    for (size_t i = 0; i < chain->transitions.count; i++) {
        const Transition *step = &chain->transitions.items[i];
        uint32_t *mask = &sweep->histories[step->target].mask;
        while (step->target >= NODE_START && *mask < step->cost)
            *mask = 2 * *mask + 1;
    }
    size_t total = 0;
    for (size_t n = 0; n < chain->nodes.count && total <= limit; n++) {
        sweep->histories[n].first = (uint32_t)total;
        total += (size_t)sweep->histories[n].mask + 1;
    }
    if (total > limit)
        return false;
    sweep->cells = NEW(arena, Range, total);
    cell(sweep, NODE_UNKNOWN, 0)->upper = 1;
    return true;
}

bool sweep_chain(TailPoint *points, size_t count, const Chain *chain, size_t budget) {
    const uint32_t horizon = points[count - 1].units;
    Arena arena = {0};
    Sweep sweep = {.chain = chain,
                   .components = cycles_components(&arena, chain),
                   .traps = cycles_traps(&arena, chain)};
    bool *cyclic = NEW(&arena, bool, sweep.components.count);
    for (uint32_t c = 0; c < sweep.components.count; c++)
        cyclic[c] = is_cycle(&sweep, c);
    double work[2] = {0, 1}; /* of one round over all t: outside cycles, and in them */
    for (size_t n = NODE_START; n < chain->nodes.count; n++)
        work[cyclic[sweep.components.group[n]]] +=
            (double)chain->nodes.items[n].count * (horizon - chain->nodes.items[n].distance);
    sweep.rounds = (size_t)most(MIN_ROUNDS, CYCLE_WORK_PER_NODE * (double)budget / work[true]);
    const bool ok = work[false] + MIN_ROUNDS * work[true] <= WORK_PER_NODE * (double)budget &&
                    lay_out_cells(&arena, &sweep, CELLS_PER_NODE * budget);

    const int usual = fegetround();
    fesetround(FE_UPWARD);
    for (size_t i = 0; ok && i < count; i++) {
        while (sweep.t < points[i].units) {
            sweep.t++;
            sweep_layer(&sweep, cyclic, horizon);
        }
        const Range tail = *cell(&sweep, NODE_START, sweep.t);
        points[i].lower = 0 - tail.minus_lower;
        points[i].upper = tail.upper;
    }
    fesetround(usual);
    arena_clear(&arena);
    return ok;
}
