/* The exact solution of a small table, so that a mean of 36 is shown as 36. */
#include "engine/proof/table/components.h"
#include "engine/table/solve.h"

#include <flint/fmpq_mat.h>

enum { LARGEST_CYCLE = 100, MAX_BITS = 192 };

typedef struct {
    const Chain *chain;
    Partition components;
    const Entries *near;
    fmpq **rows;
    Direction direction;
} Exactly;

static const Transition *likely_pick(const Exactly *exactly, size_t k, uint32_t node) {
    const double *row = exactly->near->rows[k];
    const Transition *best = exactly->chain->transitions + exactly->chain->rows[node].first;
    FOR_EACH_TRANSITION (transition, exactly->chain, node)
        if (exactly->direction == BOUND_UPPER ? row[transition->target] > row[best->target]
                                              : row[transition->target] < row[best->target])
            best = transition;
    return best;
}

/* One row of (I - P) x = b. The component's own entries at this order are still 0. */
static void fill_row(fmpq_mat_t matrix, fmpq *right, const Exactly *exactly, size_t k,
                     uint32_t node) {
    const Chain *chain = exactly->chain;
    const Partition *components = &exactly->components;
    const slong i = components->rank[node];
    const Transition *pick =
        chain->rows[node].kind == ROW_CHOICE ? likely_pick(exactly, k, node) : NULL;
    if (pick)
        fmpq_set(right, exactly->rows[k] + pick->target);
    else
        expectation_exactly(right, chain, exactly->rows, k, exactly->direction, node);
    fmpq_t chance;
    fmpq_init(chance);
    FOR_EACH_TRANSITION (transition, chain, node) {
        if ((pick && transition != pick) ||
            !components_keep(components, components->of[node], transition))
            continue;
        const Fraction fraction = chain->fractions[transition - chain->transitions];
        fmpq_set_si(chance, fraction.numerator, (ulong)fraction.denominator);
        fmpq *entry = fmpq_mat_entry(matrix, i, components->rank[transition->target]);
        fmpq_sub(entry, entry, chance);
    }
    fmpq_clear(chance);
}

static bool solve_component(const Exactly *exactly, size_t k, size_t component) {
    const uint32_t *nodes = exactly->components.nodes + exactly->components.starts[component];
    const slong count = (slong)components_size(&exactly->components, component);
    fmpq *row = exactly->rows[k];
    if (!components_have_cycle(&exactly->components, exactly->chain, component)) {
        expectation_exactly(row + nodes[0], exactly->chain, exactly->rows, k, exactly->direction,
                            nodes[0]);
        return fmpq_height_bits(row + nodes[0]) <= MAX_BITS;
    }
    if (count > LARGEST_CYCLE)
        return false;
    fmpq_mat_t matrix;
    fmpq_mat_t right;
    fmpq_mat_t solution;
    fmpq_mat_init(matrix, count, count);
    fmpq_mat_init(right, count, 1);
    fmpq_mat_init(solution, count, 1);
    fmpq_mat_one(matrix);
    for (slong i = 0; i < count; i++)
        fill_row(matrix, fmpq_mat_entry(right, i, 0), exactly, k, nodes[i]);
    bool ok = fmpq_mat_solve(solution, matrix, right);
    for (slong i = 0; ok && i < count; i++) {
        fmpq_set(row + nodes[i], fmpq_mat_entry(solution, i, 0));
        ok = fmpq_height_bits(row + nodes[i]) <= MAX_BITS;
    }
    fmpq_mat_clear(matrix);
    fmpq_mat_clear(right);
    fmpq_mat_clear(solution);
    return ok;
}

Entries solve_exactly(Arena *arena, const Chain *chain, const Entries *near, Direction direction) {
    if (!chain->complete || !chain->fractions)
        return (Entries){0};
    Arena scratch = {0};
    const Exactly exactly = {chain, components_find(&scratch, chain, NULL), near,
                             NEW(arena, fmpq *, near->order + 1), direction};
    Entries entries = {.exact = exactly.rows};
    for (bool ok = true; ok && entries.order < near->order; entries.order += ok) {
        const size_t k = entries.order + 1;
        exactly.rows[k] = rationals_new(arena, chain->node_count);
        for (size_t component = 0; ok && component < exactly.components.count; component++)
            ok = solve_component(&exactly, k, component);
    }
    arena_clear(&scratch);
    return entries;
}
