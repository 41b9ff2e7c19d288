/* Components are solved from the end backwards, each for all orders at once, so that it is factored
 * only once and its factors need not be kept. */
#include "engine/table/solve.h"

#include "engine/proof/table/cycle.h"

#include <math.h>
#include <string.h>

typedef struct {
    const Chain *chain;
    Partition components;
    Entries *entries;
    Expectation *expectations[2]; /* by direction and order */
    size_t first[2];              /* the lowest order of each direction */
    size_t end[2];                /* past the highest order that still holds */
    double *inflow;
    int64_t *fuel;
} Solving;

static double solve_node(const Expectation *expectation, uint32_t node) {
    const double next = expectation_at(expectation, node);
    if (next == 0 || expectation->chain->rows[node].kind == ROW_CHOICE)
        return next;
    const uint64_t roundings = expectation_roundings(expectation->chain, expectation->order, node);
    if (expectation->direction == BOUND_UPPER)
        return roundings_above(next, roundings);
    return isfinite(next) ? roundings_below(next, roundings + 2) : 0;
}

/* What a node's equation gets from outside its component, and from the lower orders. The
 * component's own entries at this order are still 0. */
static double inflow_at(const Solving *solver, const Expectation *expectation, uint32_t node) {
    if (solver->chain->rows[node].kind == ROW_CHANCE || expectation->direction == BOUND_UPPER)
        return expectation_at(expectation, node);
    double least = INFINITY;
    FOR_EACH_TRANSITION (transition, solver->chain, node)
        if (!components_keep(&solver->components, solver->components.of[node], transition))
            least = fmin(least, expectation->rows[expectation->order][transition->target]);
    return isfinite(least) ? least : 0;
}

/* A cycle of one chance node is left with some probability, by which its inflow is divided. */
static bool solve_loop(const Expectation *expectation, uint32_t node) {
    const Chain *chain = expectation->chain;
    double leak = 0;
    FOR_EACH_TRANSITION (transition, chain, node)
        leak += transition->target == node ? 0 : transition->chance;
    const double inflow = expectation_at(expectation, node);
    const double slack =
        4 * roundings_margin(expectation_roundings(chain, expectation->order, node));
    const bool upper = expectation->direction == BOUND_UPPER;
    const double value = upper ? (inflow + DIM) / (leak - slack) : (inflow - DIM) / (leak + slack);
    if (inflow > 0 && value > 0 && isfinite(value) && leak > slack)
        expectation->rows[expectation->order][node] = value;
    return inflow == 0 || expectation->rows[expectation->order][node] > 0;
}

static bool solve_cycle(const Solving *solver, Cycle *cycle, const Expectation *expectation,
                        const uint32_t *nodes, size_t count) {
    for (size_t i = 0; i < count; i++)
        solver->inflow[i] = inflow_at(solver, expectation, nodes[i]);
    const bool upper = expectation->direction == BOUND_UPPER;
    const double *values = cycle_enclose(
        cycle, solver->inflow, upper ? SCHEDULER_WORST : SCHEDULER_BEST, expectation->direction);
    for (size_t i = 0; values && i < count; i++)
        expectation->rows[expectation->order][nodes[i]] = values[i];
    return values != NULL;
}

static Cycle *prepare_cycle(Arena *arena, const Solving *solver, size_t component) {
    const Partition *components = &solver->components;
    const size_t order = FLINT_MAX(solver->end[BOUND_UPPER], solver->end[BOUND_LOWER]);
    uint64_t roundings = 0;
    for (size_t i = components->starts[component]; i < components->starts[component + 1]; i++)
        roundings =
            FLINT_MAX(roundings, expectation_roundings(solver->chain, order, components->nodes[i]));
    return cycle_new(arena, solver->chain, components, component, roundings_margin(roundings),
                     solver->fuel);
}

/* The two directions of an order are solved in a row, as the one is a good guess for the other.
 * Where no value is found, a lower entry stays 0, and the upper ones end below that order. */
static void solve_component(Solving *solver, size_t component) {
    const uint32_t *nodes = solver->components.nodes + solver->components.starts[component];
    const size_t count = components_size(&solver->components, component);
    const bool loops = components_have_cycle(&solver->components, solver->chain, component);
    Arena scratch = {0};
    Cycle *cycle = count > 1 ? prepare_cycle(&scratch, solver, component) : NULL;
    for (size_t k = 0; k < FLINT_MAX(solver->end[BOUND_UPPER], solver->end[BOUND_LOWER]); k++) {
        for (Direction direction = BOUND_UPPER; direction <= BOUND_LOWER; direction++) {
            if (k < solver->first[direction] || k >= solver->end[direction])
                continue;
            const Expectation *expectation = &solver->expectations[direction][k];
            double *row = expectation->rows[k];
            if (!loops)
                row[nodes[0]] = solve_node(expectation, nodes[0]);
            const bool solved = !loops  ? isfinite(row[nodes[0]])
                                : cycle ? solve_cycle(solver, cycle, expectation, nodes, count)
                                        : solve_loop(expectation, nodes[0]);
            if (!solved && direction == BOUND_UPPER)
                solver->end[direction] = k;
        }
    }
    arena_clear(&scratch);
}

static void prepare_rows(Arena *arena, Arena *scratch, Solving *solver, const EntriesTask *task,
                         Direction direction) {
    const size_t count = task->chain->node_count;
    const size_t order = task->orders[direction];
    const bool upper = direction == BOUND_UPPER;
    double **rows = NEW(arena, double *, order + 1);
    solver->entries[direction] = (Entries){order, rows, NULL};
    solver->first[direction] = upper && task->beyond->escapes ? 0 : 1;
    solver->end[direction] = order + 1;
    solver->expectations[direction] = NEW(scratch, Expectation, order + 1);
    for (size_t k = solver->first[direction]; k <= order; k++) {
        rows[k] = NEW(arena, double, count);
        if (upper && k > 0)
            memcpy(rows[k], task->beyond->rows[k], count * sizeof(double));
        for (size_t node = 0; k == 0 && node < count; node++)
            rows[0][node] =
                task->chain->rows[node].kind == ROW_BORDER && !task->beyond->covered[node];
        solver->expectations[direction][k] = expectation_new(task->chain, rows, k, direction);
    }
}

void solve_entries(Arena *arena, Entries entries[2], const EntriesTask *task) {
    Arena scratch = {0};
    Solving solver = {.chain = task->chain,
                      .components = components_find(&scratch, task->chain, NULL),
                      .entries = entries,
                      .inflow = NEW(&scratch, double, task->chain->node_count),
                      .fuel = task->fuel};
    prepare_rows(arena, &scratch, &solver, task, BOUND_UPPER);
    prepare_rows(arena, &scratch, &solver, task, BOUND_LOWER);
    for (size_t component = 0; component < solver.components.count; component++)
        solve_component(&solver, component);
    if (solver.end[BOUND_UPPER] == 0)
        entries[BOUND_UPPER].rows[0] = NULL;
    entries[BOUND_UPPER].order = FLINT_MAX(solver.end[BOUND_UPPER], 1) - 1;
    arena_clear(&scratch);
}
