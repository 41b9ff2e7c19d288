#include "engine/graph/flow.h"

#include "engine/graph/distribution.h"

VarSet flow_reads(const Location *location) {
    const Statement *statement = location->statement;
    if (location->kind == LOCATION_ASSIGN)
        return poly_variables(statement->value);
    if (location->kind == LOCATION_SAMPLE)
        return distribution_reads(&statement->distribution);
    if (location->kind == LOCATION_FLOOR)
        return varset_union(poly_variables(statement->ratio.numerator),
                            poly_variables(statement->ratio.denominator));
    VarSet reads = location->denominator ? poly_variables(location->denominator) : NO_VARIABLES;
    for (size_t e = 0; e < location->edge_count; e++) {
        const Edge *edge = &location->edges[e];
        reads = varset_union(reads, edge->weight ? poly_variables(edge->weight)
                                                 : pred_variables(edge->guard));
        if (!poly_is_constant(edge->cost))
            reads = varset_union(reads, poly_variables(edge->cost));
    }
    return reads;
}

VarSet flow_checks(const Location *location) {
    const Statement *statement = location->statement;
    if (location->kind == LOCATION_PROB || location->kind == LOCATION_SAMPLE)
        return flow_reads(location);
    if (location->kind == LOCATION_FLOOR)
        return poly_variables(statement->ratio.denominator);
    if (statement && statement->kind == STATEMENT_TICK && !poly_is_constant(statement->value))
        return poly_variables(statement->value);
    return NO_VARIABLES;
}

/* An assignment's operands matter only if its result does. */
static VarSet needed_before(const Location *location, VarSet reads, const VarSet *needed) {
    VarSet after = NO_VARIABLES;
    for (size_t e = 0; e < location->edge_count; e++)
        after = varset_union(after, needed[location->edges[e].target]);
    if (!location_assigns(location))
        return varset_union(after, reads);
    const size_t variable = location->statement->variable;
    return varset_has(after, variable) ? varset_union(varset_without(after, variable), reads)
                                       : after;
}

/* The least fixed point, from what the claims and, if `checked`, the requirements read. */
static const VarSet *find_needed(Arena *arena, const Graph *graph, Claims claims, bool checked) {
    const size_t count = graph->locations.count;
    Arena scratch = {0};
    VarSet *needed = NEW(arena, VarSet, count);
    VarSet *reads = NEW(&scratch, VarSet, count);
    for (size_t l = 0; l < count; l++) {
        reads[l] = flow_reads(&graph->locations.items[l]);
        if (checked)
            needed[l] = flow_checks(&graph->locations.items[l]);
    }
    for (size_t i = 0; i < claims.count; i++) {
        VarSet *set = &needed[claims.items[i].location];
        *set = varset_union(*set, pred_variables(claims.items[i].pred));
    }
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t l = count; l-- > 0;) {
            const VarSet before = needed_before(&graph->locations.items[l], reads[l], needed);
            changed |= !varset_within(before, needed[l]);
            needed[l] = varset_union(needed[l], before);
        }
    }
    arena_clear(&scratch);
    return needed;
}

const VarSet *flow_observed(Arena *arena, const Graph *graph, Claims claims) {
    return find_needed(arena, graph, claims, false);
}

const VarSet *flow_checked(Arena *arena, const Graph *graph, Claims claims) {
    return find_needed(arena, graph, claims, true);
}

static VarSet integers_after(const Location *location) {
    if (!location_assigns(location))
        return location->integers;
    const Statement *statement = location->statement;
    const bool integer = location->kind == LOCATION_ASSIGN
                             ? location_has_integer(location, statement->value)
                             : location_yields_integer(location);
    return integer ? varset_with(location->integers, statement->variable)
                   : varset_without(location->integers, statement->variable);
}

/* The greatest fixed point: a variable is an integer until some path shows that it may not be. */
static void find_integers(Graph *graph) {
    const Program *program = graph->program;
    VarSet at_start = NO_VARIABLES;
    VarSet all = NO_VARIABLES;
    for (size_t v = 0; v < program->variable_count; v++) {
        const Declaration *input = program_declaration(program, program->names[v]);
        all = varset_with(all, v);
        if (!input || input->integer)
            at_start = varset_with(at_start, v);
    }
    Location *locations = graph->locations.items;
    for (size_t l = 0; l < graph->locations.count; l++)
        locations[l].integers = l == 0 ? at_start : all;
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t l = 0; l < graph->locations.count; l++) {
            const VarSet after = integers_after(&locations[l]);
            for (size_t e = 0; e < locations[l].edge_count; e++) {
                VarSet *next = &locations[locations[l].edges[e].target].integers;
                changed |= !varset_within(*next, after);
                *next = varset_common(*next, after);
            }
        }
    }
}

void flow_analyse(Graph *graph) {
    Arena scratch = {0};
    const VarSet *live = flow_observed(&scratch, graph, (Claims){0});
    for (size_t l = 0; l < graph->locations.count; l++)
        graph->locations.items[l].live = live[l];
    arena_clear(&scratch);
    find_integers(graph);
}
