#include "engine/proof/table/table.h"

#include "engine/proof/table/components.h"
#include "engine/proof/table/masses.h"
#include "engine/proof/table/walk.h"

#include <stdlib.h>

/* A chain with more transitions has no exact probabilities. */
enum { MAX_FRACTIONS = 1 << 14, FEW_LANDINGS = 12 };

/* A free loop is divided out only if it is left with at least this probability, which limits how
 * much the error of a probability that underflows can grow (chain.h). */
#define LEAST_EXIT 0x1p-20

/* Lists only grow, and their old copies stay in the arena, so a closed table shares them. */
struct Builder {
    Arena *arena;
    States states;
    Walker *walker;
    LIST(Row) rows;
    LIST(Transition) transitions;
    LIST(Fraction) fractions;
    LIST(uint32_t) followed;
    Tuples cost_keys;
    LIST(Price) costs;
    uint64_t roundings;
    size_t outcomes;
    bool exact; /* every transition so far has its fraction */
    bool has_choices;
    bool loses;
    bool broken;
    const Statement *too_wide;
};

struct Table {
    const Builder *builder;
    Chain chain;
    size_t size;
    const uint32_t *followed;
    bool loses;
};

/* The position of a cost in the builder's list. */
static uint32_t cost_index(Builder *builder, Value cost) {
    const uint32_t index = tuples_intern(&builder->cost_keys, &cost, 1);
    if (index == builder->costs.count) {
        fmpq *exact = rationals_new(builder->arena, 1);
        value_read(exact, &builder->states.values, cost);
        assert(fmpq_sgn(exact) >= 0);
        LIST_PUSH(builder->arena, &builder->costs,
                  (Price){exact, rational_to_double(exact, ROUND_UP)});
    }
    return index;
}

static void add_border_rows(Builder *builder) {
    while (builder->rows.count < states_node_count(&builder->states))
        LIST_PUSH(builder->arena, &builder->rows, (Row){.kind = ROW_BORDER});
}

Builder *builder_new(Arena *arena, const Graph *graph, TableOptions options, Error *error) {
    assert(options.depth <= MAX_DEPTH);
    Builder *builder = NEW(arena, Builder, 1);
    *builder = (Builder){.arena = arena, .cost_keys.arena = arena, .exact = true};
    if (!states_init(arena, &builder->states, graph, options, error))
        return NULL;
    builder->walker = walker_new(arena, &builder->states, options.depth);
    cost_index(builder, 0);
    add_border_rows(builder);
    return builder;
}

static int compare_landings(const void *left, const void *right) {
    const Landing *a = left;
    const Landing *b = right;
    if (a->target != b->target)
        return a->target < b->target ? -1 : 1;
    if (a->cost != b->cost)
        return a->cost < b->cost ? -1 : 1;
    return (a->chance.near > b->chance.near) - (a->chance.near < b->chance.near);
}

static void sort_landings(Landings *landings) {
    Landing *items = landings->items;
    size_t moves = 0;
    for (size_t i = 1; i < landings->count; i++) {
        const Landing next = items[i];
        size_t at = i;
        for (; at > 0 && compare_landings(&next, &items[at - 1]) < 0; at--)
            items[at] = items[at - 1];
        items[at] = next;

        /* Insertion is the quickest for a short list, and for one that is nearly in order. */
        moves += i - at;
        if (moves > FEW_LANDINGS * landings->count) {
            qsort(items, landings->count, sizeof *items, compare_landings);
            return;
        }
    }
}

static Chance chance_add(Chance a, Chance b) {
    return (Chance){a.near + b.near, FLINT_MAX(a.roundings, b.roundings) + 1,
                    fraction_add(a.exact, b.exact)};
}

/* Leaves one landing for each target and cost. */
static void merge_landings(Landings *landings) {
    sort_landings(landings);
    Landing *items = landings->items;
    size_t count = 1;
    for (size_t i = 1; i < landings->count; i++) {
        Landing *last = &items[count - 1];
        if (items[i].target != last->target || items[i].cost != last->cost)
            items[count++] = items[i];
        else if (landings->kind == ROW_CHANCE)
            last->chance = chance_add(last->chance, items[i].chance);
    }
    landings->count = count;
}

/* A free return to the same state changes nothing, so the other outcomes may be conditioned on
 * there being none. That makes rejection sampling a single step. */
static void drop_free_loop(Landings *landings, uint32_t node) {
    size_t loop = 0;
    while (loop < landings->count &&
           (landings->items[loop].target != node || landings->items[loop].cost != 0))
        loop++;
    if (loop == landings->count)
        return;
    Chance rest = {0, 0, {0, 1}};
    for (size_t i = 0; i < landings->count; i++)
        if (i != loop)
            rest = chance_add(rest, landings->items[i].chance);
    if (rest.near < LEAST_EXIT)
        return;
    landings->items[loop] = landings->items[--landings->count];
    const Fraction exit = fraction_reduce(rest.exact);
    const Chance factor = {1 / rest.near, rest.roundings + 2,
                           exit.denominator == 0 ? NO_FRACTION
                                                 : (Fraction){exit.denominator, exit.numerator}};
    for (size_t i = 0; i < landings->count; i++)
        landings->items[i].chance = chance_mul(landings->items[i].chance, factor);
}

static void add_transition(Builder *builder, const Landing *landing) {
    Transition transition = {landing->target, 0, landing->chance.near};
    if (landing->cost != 0) {
        transition.cost = cost_index(builder, landing->cost);
        if (!price_is_usable(builder->costs.items[transition.cost]))
            transition = (Transition){NODE_LOST, 0, transition.chance};
    }
    LIST_PUSH(builder->arena, &builder->transitions, transition);
    builder->roundings = FLINT_MAX(builder->roundings, landing->chance.roundings);
    builder->loses |= transition.target == NODE_LOST;
    builder->exact &=
        landing->chance.exact.denominator != 0 && builder->transitions.count <= MAX_FRACTIONS;
    if (builder->exact)
        LIST_PUSH(builder->arena, &builder->fractions, fraction_reduce(landing->chance.exact));
}

bool builder_follow(Builder *builder, uint32_t node, Error *error) {
    assert(node >= NODE_START && node < builder->rows.count);
    assert(builder->rows.items[node].kind == ROW_BORDER);
    if (builder->broken || builder->rows.count > MAX_NODES ||
        builder->transitions.count > MAX_TRANSITIONS)
        return FAIL(error, NOWHERE, "the table is past the limit of its size");
    Landings landings;
    builder->broken = !walker_walk(builder->walker, &landings, node, builder->exact, error);
    if (builder->broken)
        return false;
    add_border_rows(builder);
    builder->outcomes += landings.count;
    merge_landings(&landings);
    drop_free_loop(&landings, node);
    builder->rows.items[node] =
        (Row){(uint32_t)builder->transitions.count, (uint32_t)landings.count, landings.kind};
    for (size_t i = 0; i < landings.count; i++)
        add_transition(builder, &landings.items[i]);
    LIST_PUSH(builder->arena, &builder->followed, node);
    builder->has_choices |= landings.kind == ROW_CHOICE;
    if (landings.too_wide)
        builder->too_wide = landings.too_wide;
    return true;
}

Chain builder_chain(const Builder *builder) {
    return (Chain){.node_count = builder->rows.count,
                   .rows = builder->rows.items,
                   .transition_count = builder->transitions.count,
                   .transitions = builder->transitions.items,
                   .fractions = builder->exact ? builder->fractions.items : NULL,
                   .cost_count = builder->costs.count,
                   .costs = builder->costs.items,
                   .roundings = builder->roundings,
                   .has_choices = builder->has_choices,
                   .complete = !builder->loses &&
                               NODE_START + builder->followed.count == builder->rows.count};
}

const States *builder_states(const Builder *builder) {
    return &builder->states;
}

size_t builder_outcomes(const Builder *builder) {
    return builder->outcomes;
}

const Statement *builder_too_wide(const Builder *builder) {
    return builder->too_wide;
}

const Table *builder_close(Arena *arena, const Builder *builder) {
    Table *table = NEW(arena, Table, 1);
    *table = (Table){builder, builder_chain(builder), builder->followed.count,
                     builder->followed.items, builder->loses};
    if (NODE_START + table->size < builder->rows.count)
        table->chain.rows =
            arena_copy(arena, builder->rows.items, builder->rows.count, sizeof(Row));
    components_merge_traps(arena, &table->chain);
    return table;
}

const Chain *table_chain(const Table *table) {
    return &table->chain;
}

const States *table_states(const Table *table) {
    return &table->builder->states;
}

const TableOptions *table_options(const Table *table) {
    return &table->builder->states.options;
}

bool table_loses_runs(const Table *table) {
    return table->loses;
}

size_t table_size(const Table *table) {
    return table->size;
}

const uint32_t *table_followed(const Table *table) {
    return table->followed;
}
