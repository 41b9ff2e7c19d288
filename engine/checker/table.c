/* The rule for tables (proof/table). It confirms the entries, and unrolls the tail by itself. */
#include "engine/checker/table.h"

#include "engine/checker/bound.h"
#include "engine/checker/witnesses.h"
#include "engine/proof/table/layers.h"

enum { DIGITS = 14 }; /* of a bound on a moment that is not exact */

const Martingale *table_martingale(Arguments uses, size_t order) {
    for (size_t i = uses.count; i-- > 0;) {
        const CheckedLevel *level = argument_checked(uses.items[i], ARGUMENT_MARTINGALE);
        if (level && level->bounds_cost && level->martingale.direction == BOUND_UPPER &&
            level->martingale.order >= order)
            return &level->martingale;
    }
    return NULL;
}

/* `the state at line 3 with x = 5, y >= 2`. */
static const char *node_name(Arena *arena, const States *states, size_t node) {
    if (node < NODE_START)
        return node == NODE_END ? "the end" : "the runs that are lost";
    const Place place = states_place(states, node);
    const Indices *variables = states_variables(states, place);
    Text text = {.arena = arena};
    text_printf(&text, "the state at %s",
                graph_place_name(arena, states->steps.graph, place.location));
    for (size_t i = 0; i < variables->count; i++) {
        const Value value = states_values(states, node)[i];
        text_printf(&text, "%s %s %s%.40s", i == 0 ? " with" : ",",
                    states->steps.graph->program->names[variables->items[i]],
                    value_extent(&states->values, value) == EXTENT_POINT ? "= " : "",
                    value_text(arena, &states->values, value));
    }
    return text_string(&text);
}

static const fmpq *moment_of(Arena *arena, Arguments uses, const Entries *entries, size_t k,
                             Direction direction, bool escapes) {
    if (entries->exact)
        return entries->exact[k] + NODE_START;
    const fmpq *value = rational_from_double(arena, entries->rows[k][NODE_START]);
    if (escapes) {
        const fmpq *chance = rational_from_double(arena, entries->rows[0][NODE_START]);
        const fmpq *part = bound_on_event(arena, uses, chance, k, MAX_ORDER, DIGITS);
        if (!part)
            return NULL;
        value = rational_add(arena, value, part);
    }
    return rational_shorten(arena, value, DIGITS, direction == BOUND_UPPER ? ROUND_UP : ROUND_DOWN);
}

static bool check_entries(Arena *arena, CheckedTable *checked, const Premises *premises,
                          Direction direction, Error *error) {
    const Table *table = checked->witness->table;
    const Entries *entries = &checked->witness->entries[direction];
    const bool upper = direction == BOUND_UPPER;
    if (entries->order == 0)
        return true;
    if (entries->order > MAX_ORDER)
        return FAIL(error, NOWHERE, "a table is past the highest order");
    Arena scratch = {0};
    const Beyond beyond =
        upper ? beyond_find(&scratch, table, table_martingale(premises->uses, entries->order),
                            entries->order)
              : (Beyond){0};
    size_t order;
    size_t node;
    const bool ok = entries_check(table_chain(table), entries, direction, &beyond, &order, &node);
    if (!ok)
        error_set(error, NOWHERE,
                  "an obligation of the table's %s entries fails at order %zu: %.400s",
                  upper ? "upper" : "lower", order, node_name(&scratch, table_states(table), node));
    for (size_t k = 1; ok && k <= entries->order; k++)
        checked->moments[direction][k] =
            moment_of(arena, premises->uses, entries, k, direction, beyond.escapes);
    arena_clear(&scratch);
    return ok;
}

static bool check_form(const Premises *premises, const TableWitness *witness, Error *error) {
    const Unrolling *unrolling = &witness->unrolling;
    if (table_states(witness->table)->steps.graph != premises->graph)
        return FAIL(error, NOWHERE, "a table is of another program");
    if (!premises->invariant && !table_options(witness->table)->wary)
        return FAIL(error, NOWHERE, "a table without an invariant must test every requirement");
    if (witness->entries[BOUND_UPPER].order == 0 && witness->entries[BOUND_LOWER].exact)
        return FAIL(error, NOWHERE, "a table's exact lower entries need upper ones");
    if (unrolling->unit && (fmpq_sgn(unrolling->unit) <= 0 || unrolling->layers == 0 ||
                            unrolling->layers > MAX_LAYERS || unrolling->work <= 0))
        return FAIL(error, NOWHERE, "a table's unit, layers and work must be positive");
    return true;
}

static const void *check(Arena *arena, const Premises *premises, const void *proposed,
                         size_t *count, Error *error) {
    const TableWitness *witness = proposed;
    CheckedTable *checked = NEW(arena, CheckedTable, 1);
    checked->witness = witness;
    if (!check_form(premises, witness, error) ||
        !check_entries(arena, checked, premises, BOUND_UPPER, error) ||
        !check_entries(arena, checked, premises, BOUND_LOWER, error))
        return NULL;
    if (witness->unrolling.unit)
        checked->unrolled = unroll_table(arena, witness->table, &witness->unrolling);
    const size_t rows = witness->entries[BOUND_UPPER].order + witness->entries[BOUND_LOWER].order;
    *count += table_size(witness->table) * (rows + (checked->unrolled != NULL));
    return checked;
}

static const fmpq *moment(Arena *arena, const void *checked, size_t order, Direction direction) {
    (void)arena;
    return ((const CheckedTable *)checked)->moments[direction][order];
}

static const fmpq *tail(Arena *arena, const void *checked, const fmpq *deadline,
                        Direction direction) {
    const Unrolled *unrolled = ((const CheckedTable *)checked)->unrolled;
    return unrolled ? unrolled_tail(arena, unrolled, deadline, direction) : NULL;
}

const Rule TABLE_RULE = {.method = "table",
                         .by = "table",
                         .self_contained = true,
                         .check = check,
                         .moment = moment,
                         .tail = tail,
                         .encode = table_encode,
                         .decode = table_decode};
