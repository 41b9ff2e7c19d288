#include "engine/drift/outlook.h"

#include "engine/graph/flow.h"
#include "engine/proof/drift_rounds.h"

VarSet loop_state(const Graph *graph, size_t head) {
    VarSet assigned = NO_VARIABLES;
    for (size_t l = head; l < graph->locations.items[head].loop_end; l++)
        if (location_assigns(&graph->locations.items[l]))
            assigned = varset_with(assigned, graph->locations.items[l].statement->variable);
    return varset_common(assigned, graph->locations.items[head].live);
}

static void note_guard(Outlook *outlook, const Pred *guard) {
    for (size_t i = 0; i < guard->parts.count; i++)
        note_guard(outlook, guard->parts.items[i]);
    if (guard->poly)
        outlook->bits = FLINT_MAX(outlook->bits, poly_bits(guard->poly));
}

/* Whether the step is v := v + e, for an e without v. */
static bool is_shift(Arena *arena, const Location *location) {
    if (location->kind != LOCATION_ASSIGN)
        return false;
    const Statement *statement = location->statement;
    const fmpq *slope = poly_slope(arena, statement->value, statement->variable);
    return slope && fmpq_is_one(slope);
}

/* Whether what the loop adds to a variable can depend on that variable itself. Without such
 * feedback, additions make it grow as a polynomial. */
static bool feeds_back(Arena *arena, const Graph *graph, size_t head, size_t variable) {
    VarSet reached = NO_VARIABLES;
    for (VarSet front = varset_with(reached, variable); !varset_is_empty(front);) {
        VarSet next = NO_VARIABLES;
        for (size_t l = head; l < graph->locations.items[head].loop_end; l++) {
            const Location *location = &graph->locations.items[l];
            if (!location_assigns(location))
                continue;
            const size_t assigned = location->statement->variable;
            const VarSet reads = flow_reads(location);
            if (varset_meets(front,
                             is_shift(arena, location) ? varset_without(reads, assigned) : reads))
                next = varset_with(next, assigned);
        }
        front = varset_minus(next, reached);
        reached = varset_union(reached, next);
    }
    return varset_has(reached, variable);
}

/* `state` is that of the innermost loop. */
static void note_step(Arena *arena, Outlook *outlook, const Graph *graph, const Location *location,
                      VarSet state) {
    const VarSet reads = flow_reads(location);
    if (location->kind == LOCATION_PROB) {
        outlook->contracts |= varset_meets(reads, state);
        outlook->rates = varset_union(outlook->rates, reads);
        outlook->bits = FLINT_MAX(outlook->bits, poly_bits(location->edges[0].weight));
    }
    if (!location_assigns(location))
        return;
    const size_t variable = location->statement->variable;
    if (!varset_has(graph->locations.items[location->edges[0].target].live, variable))
        return;
    outlook->multiplies |= varset_has(state, variable) && !is_shift(arena, location);
    outlook->rates = varset_union(outlook->rates, reads);
    if (location->kind == LOCATION_ASSIGN)
        outlook->bits = FLINT_MAX(outlook->bits, poly_bits(location->statement->value));
    for (size_t i = 0; i < location->statement->distribution.arguments.count; i++)
        outlook->bits =
            FLINT_MAX(outlook->bits,
                      poly_bits(location->statement->distribution.arguments.items[i].numerator));
}

/* Looks at a loop's own steps, and leaves out those of the loops within it. */
static void note_loop(Arena *arena, Outlook *outlook, const Graph *graph, size_t head) {
    const Location *locations = graph->locations.items;
    const size_t end = locations[head].loop_end;
    const VarSet state = loop_state(graph, head);
    outlook->contracts |= varset_is_empty(state);
    FOR_EACH_VARIABLE (v, state)
        outlook->multiplies = outlook->multiplies || feeds_back(arena, graph, head, v);
    for (size_t l = head; l < end; l++) {
        const Location *location = &locations[l];
        if (l > head && location->loop_head) {
            l = location->loop_end - 1;
            continue;
        }
        note_step(arena, outlook, graph, location, state);
        for (size_t e = 0; location->edge_count == 2 && e < 2; e++) {
            const size_t target = location->edges[e].target;
            if (target >= head && target < end)
                continue;
            const Pred *stays = location->edges[1 - e].guard;
            outlook->contracts |= location->kind == LOCATION_PROB;
            outlook->confined |= pred_case_count(stays, true) > 1 || pred_degree(stays) > 1;
            note_guard(outlook, stays);
        }
    }
}

Outlook outlook_of(const Graph *graph) {
    Outlook outlook = {0};
    Arena scratch = {0};
    for (size_t l = 0; l < graph->locations.count; l++)
        if (graph->locations.items[l].loop_head)
            note_loop(&scratch, &outlook, graph, l);
    arena_clear(&scratch);
    for (size_t i = 0; i < graph->program->declarations.count; i++)
        outlook.bits =
            FLINT_MAX(outlook.bits, fmpq_height_bits(graph->program->declarations.items[i].value));
    outlook.contracts |= outlook.multiplies;
    outlook.rates = varset_common(outlook.rates, drift_constant_inputs(graph));
    return outlook;
}
