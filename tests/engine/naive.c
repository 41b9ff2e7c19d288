#include "tests/engine/naive.h"

#include "engine/graph/distribution.h"
#include "engine/graph/flow.h"
#include "engine/graph/requirement.h"
#include "engine/truth/states.h"

#include <math.h>

enum { MAX_VALUES = 400, MAX_BITS = 200, MAX_UNITS = 4000, MAX_SWEEPS = 300 };

/* An unbounded draw is listed down to this probability. */
static const double SMALLEST = 1e-22;

typedef struct {
    size_t target;
    size_t cost; /* in units */
    double chance;
} Move;

typedef struct {
    LIST(Move) moves; /* none at the end */
    bool chooses;
    double unknown; /* the probability of what is not followed */
} Node;

typedef struct {
    Arena arena;
    const Graph *graph;
    const fmpq *unit;
    size_t horizon;
    StateSet states;
    fmpq *point;
} Search;

/* Takes an edge from the point, after assigning the value if there is one. */
static void add_move(Search *search, Node *node, const Location *location, size_t edge,
                     const fmpq *value, double chance) {
    Arena *arena = &search->arena;
    if (value && fmpq_height_bits(value) > MAX_BITS) {
        node->unknown += chance;
        return;
    }
    const fmpq *cost = rational_div(
        arena, poly_evaluate(arena, location->edges[edge].cost, search->point), search->unit);
    if (value)
        fmpq_set(search->point + location->statement->variable, value);
    const size_t target =
        states_intern(&search->states, location->edges[edge].target, search->point);
    LIST_PUSH(arena, &node->moves,
              (Move){target, (size_t)fmin(fmpq_get_d(cost), (double)search->horizon), chance});
}

static bool add_draws(Search *search, Node *node, const Location *location) {
    Arena *arena = &search->arena;
    const Distribution *law =
        distribution_at(arena, &location->statement->distribution, search->point);
    const Atoms atoms = distribution_atoms(arena, law, MAX_VALUES);
    for (size_t i = 0; i < atoms.count; i++)
        add_move(search, node, location, 0, atoms.items[i].value,
                 fmpq_get_d(atoms.items[i].probability));
    if (law->kind != DIST_GEOMETRIC && law->kind != DIST_POISSON)
        return atoms.count > 0;
    const bool geometric = law->kind == DIST_GEOMETRIC;
    const double p = fmpq_get_d(law->constants[0]);
    const slong least = geometric ? fmpz_get_si(fmpq_numref(law->constants[1])) : 0;
    double chance = geometric ? p : exp(-p);
    for (slong k = 0; chance > SMALLEST || (double)k <= p; k++) {
        if (k > MAX_VALUES)
            return false;
        add_move(search, node, location, 0, rational_of(arena, least + k), chance);
        chance *= geometric ? 1 - p : p / (double)(k + 1);
    }
    node->unknown += MAX_VALUES * SMALLEST;
    return true;
}

static bool add_choices(Search *search, Node *node, const Location *location) {
    const Intervals domain = location->statement->domain;
    node->chooses = true;
    for (size_t i = 0; i < domain.count; i++) {
        const Interval range = domain.items[i];
        if (!range.low || (!range.integer && !fmpq_equal(range.low, range.high)) ||
            fmpq_get_d(range.high) - fmpq_get_d(range.low) > MAX_VALUES)
            return false;
        for (fmpq *value = rational_copy(&search->arena, range.low);
             fmpq_cmp(value, range.high) <= 0; fmpq_add_si(value, value, 1))
            add_move(search, node, location, 0, value, 1);
    }
    return true;
}

static bool expand(Search *search, Node *node, const Location *location) {
    Arena *arena = &search->arena;
    const Statement *statement = location->statement;
    if (location_assigns(location) &&
        varset_has(search->states.kept[location->edges[0].target], statement->variable)) {
        if (location->kind == LOCATION_SAMPLE)
            return add_draws(search, node, location);
        if (location->kind == LOCATION_CHOOSE)
            return add_choices(search, node, location);
        const fmpq *value =
            location->kind == LOCATION_ASSIGN
                ? poly_evaluate(arena, statement->value, search->point)
                : rational_round(arena, ratio_evaluate(arena, statement->ratio, search->point),
                                 ROUND_DOWN);
        add_move(search, node, location, 0, value, 1);
        return true;
    }
    node->chooses = location->kind == LOCATION_DEMON;
    for (size_t e = 0; e < location->edge_count; e++) {
        const Edge *edge = &location->edges[e];
        double chance = location->kind != LOCATION_TEST || pred_holds(edge->guard, search->point);
        if (location->kind == LOCATION_PROB)
            chance = fmpq_get_d(
                ratio_evaluate(arena, (Ratio){edge->weight, location->denominator}, search->point));
        if (chance > 0)
            add_move(search, node, location, e, NULL, chance);
    }
    return true;
}

/* The nodes in an order in which free moves lead backwards, as far as their cycles allow. */
static const size_t *sweeping_order(Arena *arena, const Node *nodes, size_t count) {
    size_t *order = NEW(arena, size_t, count);
    size_t *stack = NEW(arena, size_t, count);
    size_t *next = NEW(arena, size_t, count); /* 1 + the move to look at; 0 before it is seen */
    size_t placed = 0;
    for (size_t root = 0; root < count; root++) {
        size_t height = next[root] == 0;
        stack[0] = root;
        next[root] += height;
        while (height > 0) {
            const size_t top = stack[height - 1];
            if (next[top] > nodes[top].moves.count) {
                order[placed++] = stack[--height];
                continue;
            }
            const Move move = nodes[top].moves.items[next[top]++ - 1];
            if (move.cost == 0 && next[move.target] == 0) {
                next[move.target] = 1;
                stack[height++] = move.target;
            }
        }
    }
    return order;
}

/* Fills layer d of `values` by sweeps from 0 until nothing rises. False if that takes too long. */
static bool solve_layer(double *values, const Node *nodes, const size_t *order, size_t count,
                        size_t d, double unknown) {
    for (size_t sweep = 0; sweep < MAX_SWEEPS; sweep++) {
        bool rises = false;
        for (size_t at = 0; at < count; at++) {
            const size_t i = order[at];
            double value = unknown * nodes[i].unknown;
            for (size_t m = 0; m < nodes[i].moves.count; m++) {
                const Move move = nodes[i].moves.items[m];
                const double next =
                    move.cost >= d ? 1 : values[(d - move.cost) * count + move.target];
                value = nodes[i].chooses ? fmax(value, next) : value + move.chance * next;
            }
            rises |= value > values[d * count + i] * (1 + 1e-14) + 1e-30;
            values[d * count + i] = value;
        }
        if (!rises)
            return true;
    }
    return false;
}

/* The lower ends are right even if a layer is not solved to the end. */
static void iterate(Arena *arena, ExactTail *tail, const Node *nodes, size_t count) {
    double *lower = NEW(arena, double, (tail->count + 1) * count);
    double *upper = NEW(arena, double, (tail->count + 1) * count);
    const size_t *order = sweeping_order(arena, nodes, count);
    bool solved = true;
    for (size_t d = 1; d <= tail->count; d++) {
        solved = solved && solve_layer(lower, nodes, order, count, d, 0) &&
                 solve_layer(upper, nodes, order, count, d, 1);
        tail->points[d - 1] = (TailPoint){lower[d * count], solved ? upper[d * count] : 1};
    }
}

/* Sets the kept variables of `point`, and leaves the others alone. */
static void load_state(fmpq *point, const StateSet *states, size_t index) {
    const State *state = &states->all.items[index];
    const fmpq *value = state->values;
    FOR_EACH_VARIABLE (v, states->kept[state->location])
        fmpq_set(point + v, value++);
}

bool naive_tail(Arena *arena, ExactTail *tail, const Graph *graph, size_t deadline, size_t budget) {
    const fmpq *unit = graph_cost_unit(arena, graph);
    const double units = unit ? ceil((double)deadline / fmpq_get_d(unit)) : INFINITY;
    if (graph->routines.count > 0 || units > MAX_UNITS)
        return false;
    Search search = {.graph = graph, .unit = unit, .horizon = (size_t)units};
    VarSet *live = NEW(&search.arena, VarSet, graph->locations.count);
    for (size_t l = 0; l < graph->locations.count; l++)
        live[l] = graph->locations.items[l].live;
    search.states = (StateSet){.arena = &search.arena, .kept = live};
    search.point = program_start(&search.arena, graph->program);
    states_intern(&search.states, 0, search.point);
    LIST(Node) nodes = {0};
    bool ok = true;
    while (ok && nodes.count < search.states.all.count) {
        const Location *location =
            &graph->locations.items[search.states.all.items[nodes.count].location];
        const bool followed = nodes.count < budget || location->kind == LOCATION_END;
        Node node = {.unknown = !followed};
        load_state(search.point, &search.states, nodes.count);
        if (followed &&
            varset_within(flow_checks(location), live[location - graph->locations.items]))
            ok = !location_violation(&search.arena, location, search.point);
        ok = ok && (!followed || expand(&search, &node, location));
        LIST_PUSH(&search.arena, &nodes, node);
    }
    if (ok) {
        *tail = (ExactTail){unit, NEW(arena, TailPoint, search.horizon), search.horizon};
        iterate(&search.arena, tail, nodes.items, nodes.count);
    }
    arena_clear(&search.arena);
    return ok;
}
