/* Substitutes away the unknowns that only stand for another one, or for one product, and adds up
 * equal terms. Convolution commutes, so sort(k); sort(n - 1 - k) and its mirror image become one.
 */
#include "engine/proof/calls/recurrences.h"

#include "engine/proof/calls/sides.h"

#include <stdlib.h>

enum {
    LONGEST_CHASE = 8, /* substitutions in a row, so that a cycle of them ends */
    LEAST_SWEEPS = 16  /* of a cycle, in the search for least costs */
};

/* The one term that an unknown equals, or NULL. */
static const CostTerm *sole_term(const Recurrences *system, uint32_t unknown) {
    const Recurrence *equation = &system->unknowns[unknown];
    if (equation->join != JOIN_SUM || equation->term_count != 1)
        return NULL;
    const CostTerm *term = &system->terms[equation->first_term];
    const bool sure = term->weight[BOUND_UPPER] == 1 && term->weight[BOUND_LOWER] == 1;
    return sure && !cost_term_is_mixed(system, term) ? term : NULL;
}

/* Replaces an operand that is another unknown moved up by a cost. */
static void chase(const Recurrences *system, CostTerm *term, uint32_t *operand, bool may_move) {
    for (size_t i = 0; i < LONGEST_CHASE; i++) {
        const CostTerm *sole = sole_term(system, *operand);
        if (!sole || !cost_term_is_linear(system, sole) || (sole->cost > 0 && !may_move) ||
            term->cost + sole->cost > MOST_UNITS)
            return;
        const CostTerm copy = *sole;
        term->cost += copy.cost;
        *operand = copy.first;
    }
}

/* Afterwards the lower number stands second, as an operand that costs nothing must. */
static void resolve(const Recurrences *system, CostTerm *term) {
    const bool mixed = cost_term_is_mixed(system, term);
    chase(system, term, &term->first, true);
    chase(system, term, &term->second, !mixed);
    if (!mixed && term->first < term->second) {
        const uint32_t first = term->first;
        term->first = term->second;
        term->second = first;
    }
}

static void inline_products(const Recurrences *system) {
    Arena scratch = {0};
    uint32_t *uses = NEW(&scratch, uint32_t, system->count);
    for (size_t t = 0; t < system->term_count; t++) {
        uses[system->terms[t].first]++;
        uses[system->terms[t].second]++;
    }
    for (uint32_t u = 0; u < system->count; u++) {
        if (system->unknowns[u].join != JOIN_SUM)
            continue;
        FOR_EACH_COST_TERM (term, system, u) {
            const CostTerm *sole = sole_term(system, term->first);
            if (sole && sole != term && uses[term->first] == 1 &&
                cost_term_is_linear(system, term) && term->cost + sole->cost <= MOST_UNITS) {
                term->cost += sole->cost;
                term->first = sole->first;
                term->second = sole->second;
            }
        }
    }
    arena_clear(&scratch);
}

static int compare_operands(const CostTerm *a, const CostTerm *b) {
    if (a->first != b->first)
        return a->first < b->first ? -1 : 1;
    if (a->second != b->second)
        return a->second < b->second ? -1 : 1;
    return (a->cost > b->cost) - (a->cost < b->cost);
}

/* Weights break ties, so that the order of the sums does not depend on the C library. */
static int compare_terms(const void *left, const void *right) {
    const CostTerm *a = left;
    const CostTerm *b = right;
    const int order = compare_operands(a, b);
    return order != 0 ? order : (a->weight[0] > b->weight[0]) - (a->weight[0] < b->weight[0]);
}

static void merge_terms(const Recurrences *system, Recurrence *equation) {
    if (equation->join != JOIN_SUM || equation->term_count < 2)
        return;
    CostTerm *terms = system->terms + equation->first_term;
    qsort(terms, equation->term_count, sizeof *terms, compare_terms);
    uint32_t kept = 1;
    for (size_t t = 1; t < equation->term_count; t++) {
        CostTerm *last = &terms[kept - 1];
        if (compare_operands(last, &terms[t]) != 0) {
            terms[kept++] = terms[t];
            continue;
        }
        for (Direction side = BOUND_UPPER; side <= BOUND_LOWER; side++)
            last->weight[side] = side_of(last->weight[side] + terms[t].weight[side], 1, side);
    }
    equation->term_count = kept;
}

/* Keeps what the root depends on. The constants are met first, and so keep their numbers. */
static Recurrences *renumber(Arena *arena, const Recurrences *draft) {
    Arena scratch = {0};
    Digraph graph = {.arena = &scratch};
    for (uint32_t u = 0; u < draft->count; u++) {
        digraph_add_node(&graph);
        FOR_EACH_COST_TERM (term, draft, u) {
            digraph_add_arc(&graph, term->first);
            if (term->second >= CONSTANT_COUNT)
                digraph_add_arc(&graph, term->second);
        }
    }
    assert(draft->root == CONSTANT_COUNT);
    Recurrences *system = NEW(arena, Recurrences, 1);
    system->blocks = blocks_find(arena, &graph, CONSTANT_COUNT + 1);
    system->count = system->blocks.starts[system->blocks.count];
    uint32_t *old = system->blocks.nodes;
    uint32_t *numbers = NEW(&scratch, uint32_t, draft->count);
    size_t term_count = 0;
    for (uint32_t u = 0; u < system->count; u++) {
        numbers[old[u]] = u;
        term_count += draft->unknowns[old[u]].term_count;
    }
    system->unknowns = NEW(arena, Recurrence, system->count);
    system->terms = NEW(arena, CostTerm, term_count);
    system->root = numbers[draft->root];
    for (uint32_t u = 0; u < system->count; u++) {
        Recurrence *equation = &system->unknowns[u];
        *equation = draft->unknowns[old[u]];
        equation->first_term = (uint32_t)system->term_count;
        equation->chooser = numbers[equation->chooser];
        FOR_EACH_COST_TERM (term, draft, old[u]) {
            CostTerm *copy = &system->terms[system->term_count++];
            *copy = *term;
            copy->first = numbers[term->first];
            copy->second = numbers[term->second];
        }
        old[u] = u;
    }
    arena_clear(&scratch);
    return system;
}

/* A mixed term only adds to a tail, and the second term of an EITHER is no lower bound. */
static int64_t least_cost(const Recurrences *system, uint32_t unknown) {
    const Recurrence *unknowns = system->unknowns;
    int64_t least = MOST_UNITS;
    FOR_EACH_COST_TERM (term, system, unknown) {
        if (!cost_term_is_mixed(system, term))
            least = FLINT_MIN(least, term->cost + unknowns[term->first].least +
                                         unknowns[term->second].least);
        if (unknowns[unknown].join == JOIN_EITHER)
            break;
    }
    return least;
}

static int64_t greatest_cost(const Recurrences *system, uint32_t unknown) {
    const Recurrence *unknowns = system->unknowns;
    int64_t most = 0;
    FOR_EACH_COST_TERM (term, system, unknown)
        most =
            FLINT_MAX(most, term->cost + unknowns[term->first].most + unknowns[term->second].most);
    return FLINT_MIN(most, MOST_UNITS);
}

/* Least costs start at 0, and each sweep derives true ones from true ones. So it is sound to stop
 * at any time. */
static void find_ranges(Recurrences *system) {
    Recurrence *unknowns = system->unknowns;
    const Blocks *blocks = &system->blocks;
    unknowns[TAIL_UNKNOWN].most = MOST_UNITS;
    unknowns[LAW_OF_NEVER].least = MOST_UNITS;
    for (size_t b = CONSTANT_COUNT; b < blocks->count; b++) {
        bool changed = true;
        for (size_t sweep = 0; changed && sweep < (blocks->cyclic[b] ? LEAST_SWEEPS : 1); sweep++) {
            changed = false;
            for (uint32_t u = blocks->starts[b]; u < blocks->starts[b + 1]; u++) {
                const int64_t least = least_cost(system, u);
                changed |= least != unknowns[u].least;
                unknowns[u].least = least;
                unknowns[u].most = blocks->cyclic[b] ? MOST_UNITS : greatest_cost(system, u);
            }
        }
    }
}

const Recurrences *recurrences_simplify(Arena *arena, Recurrences *draft) {
    /* The first pass can leave a product with an operand that costs nothing, for the second. */
    for (size_t pass = 0; pass < 2; pass++)
        for (size_t t = draft->term_count; t-- > 0;)
            resolve(draft, &draft->terms[t]);
    inline_products(draft);
    for (size_t u = 0; u < draft->count; u++)
        merge_terms(draft, &draft->unknowns[u]);
    Recurrences *system = renumber(arena, draft);
    find_ranges(system);
    return system;
}
