#include "engine/graph/flow.h"

#include "engine/graph/distribution.h"
#include "engine/graph/routines.h"

VarSet flow_reads(const Location *location) {
    const Statement *statement = location->statement;
    if (location->kind == LOCATION_ASSIGN)
        return poly_variables(statement->value);
    if (location->kind == LOCATION_SAMPLE)
        return distribution_reads(&statement->distribution);
    if (location->kind == LOCATION_FLOOR)
        return varset_union(poly_variables(statement->ratio.numerator),
                            poly_variables(statement->ratio.denominator));
    if (location->kind == LOCATION_CALL)
        return call_reads(location->call);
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
    if (location->proviso)
        return varset_union(flow_reads(location), pred_variables(location->proviso));
    if (location->kind == LOCATION_PROB || location->kind == LOCATION_SAMPLE)
        return flow_reads(location);
    if (location->kind == LOCATION_FLOOR)
        return poly_variables(statement->ratio.denominator);
    if (statement && statement->kind == STATEMENT_TICK && !poly_is_constant(statement->value))
        return poly_variables(statement->value);
    if (statement && statement->kind == STATEMENT_REQUIRE)
        return statement->value ? poly_variables(statement->value)
                                : pred_variables(statement->condition.pred);
    return NO_VARIABLES;
}

/* The search for the least sets of needed variables. */
typedef struct {
    const Graph *graph;
    VarSet *needed;
    bool related; /* where an output is needed, so is what it can be compared with */
    bool changed;
} Needs;

static void need(Needs *needs, size_t location, VarSet variables) {
    needs->changed |= !varset_within(variables, needs->needed[location]);
    needs->needed[location] = varset_union(needs->needed[location], variables);
}

/* The variables at a return that hold what the routine needed at its entry. */
static VarSet related_at_return(const Needs *needs, const Routine *routine) {
    const VarSet at_entry = needs->needed[routine->entry];
    VarSet related = varset_common(routine->kept, at_entry);
    for (size_t i = 0; i < routine->memories.count; i++)
        if (varset_meets(poly_variables(routine->memories.items[i].value), at_entry))
            related = varset_with(related, routine->memories.items[i].variable);
    return related;
}

/* What the caller needs of the outputs, the callee needs at its return. */
static VarSet needed_at_resume(Needs *needs, const Location *location, VarSet after) {
    const Routine *callee = location_callee(needs->graph, location);
    const VarSet outputs = call_outputs_for(location->call, after);
    const VarSet before = varset_minus(after, location_writes(location));
    need(needs, callee->exit, outputs);
    if (!needs->related || varset_is_empty(outputs))
        return before;
    need(needs, callee->exit, related_at_return(needs, callee));
    const VarSet kept = varset_common(needs->needed[callee->exit], callee->kept);
    return varset_union(before, bindings_sources(location->call->returned, kept));
}

/* An assignment's operands matter only if its result does, and so do a call's arguments. */
static VarSet needed_before(Needs *needs, const Location *location, VarSet reads) {
    VarSet after = NO_VARIABLES;
    for (size_t e = 0; e < location->edge_count; e++)
        after = varset_union(after, needs->needed[location->edges[e].target]);
    if (location->kind == LOCATION_CALL)
        return varset_union(after, bindings_sources(location->call->arguments,
                                                    needs->needed[location->call->entry]));
    if (location->kind == LOCATION_RESUME)
        return needed_at_resume(needs, location, after);
    if (!location_assigns(location))
        return varset_union(after, reads);
    const size_t variable = location->statement->variable;
    return varset_has(after, variable) ? varset_union(varset_without(after, variable), reads)
                                       : after;
}

typedef enum { NEED_PLAIN, NEED_CHECKED, NEED_RELATED } NeedKind;

/* The least fixed point, from what the claims and perhaps the requirements read. */
static const VarSet *find_needed(Arena *arena, const Graph *graph, Claims claims, NeedKind kind) {
    const size_t count = graph->locations.count;
    Arena scratch = {0};
    Needs needs = {graph, NEW(arena, VarSet, count), kind == NEED_RELATED, true};
    VarSet *reads = NEW(&scratch, VarSet, count);
    for (size_t l = 0; l < count; l++) {
        reads[l] = flow_reads(&graph->locations.items[l]);
        if (kind == NEED_CHECKED)
            need(&needs, l, flow_checks(&graph->locations.items[l]));
    }
    for (size_t i = 0; i < claims.count; i++)
        need(&needs, claims.items[i].location, pred_variables(claims.items[i].pred));
    const size_t *reversed = routines_reversed(&scratch, graph);
    for (size_t sweep = 0; needs.changed; sweep++) {
        needs.changed = false;
        for (size_t i = count; i-- > 0;) {
            const size_t l = sweep % 2 == 0 ? i : reversed[i];
            need(&needs, l, needed_before(&needs, &graph->locations.items[l], reads[l]));
        }
    }
    arena_clear(&scratch);
    return needs.needed;
}

const VarSet *flow_related(Arena *arena, const Graph *graph, Claims claims) {
    return find_needed(arena, graph, claims, NEED_RELATED);
}

const VarSet *flow_observed(Arena *arena, const Graph *graph, Claims claims) {
    return find_needed(arena, graph, claims, NEED_PLAIN);
}

const VarSet *flow_checked(Arena *arena, const Graph *graph, Claims claims) {
    return find_needed(arena, graph, claims, NEED_CHECKED);
}

static VarSet integers_at_entry(const Location *location) {
    const Bindings arguments = location->call->arguments;
    VarSet integers = location->integers;
    for (size_t i = 0; i < arguments.count; i++)
        integers = location_has_integer(location, arguments.items[i].value)
                       ? varset_with(integers, arguments.items[i].variable)
                       : varset_without(integers, arguments.items[i].variable);
    return integers;
}

static VarSet integers_after_resume(const Graph *graph, const Location *location) {
    const CallSite *call = location->call;
    const VarSet returned = graph->locations.items[call->exit].integers;
    VarSet integers = location->integers;
    for (size_t i = 0; i < call->receives.count; i++)
        integers = varset_has(returned, call->receives.items[i].source)
                       ? varset_with(integers, call->receives.items[i].variable)
                       : varset_without(integers, call->receives.items[i].variable);
    return integers;
}

/* Keeps only these among the location's integers. True if that drops any. */
static bool limit_integers(Location *location, VarSet integers) {
    const bool drops = !varset_within(location->integers, integers);
    location->integers = varset_common(location->integers, integers);
    return drops;
}

static VarSet integers_after(const Graph *graph, const Location *location) {
    if (location->kind == LOCATION_RESUME)
        return integers_after_resume(graph, location);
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
    Arena scratch = {0};
    const size_t *reversed = routines_reversed(&scratch, graph);
    bool changed = true;
    for (size_t sweep = 0; changed; sweep++) {
        changed = false;
        for (size_t i = 0; i < graph->locations.count; i++) {
            const Location *location = &locations[sweep % 2 == 0 ? i : reversed[i]];
            const VarSet after = integers_after(graph, location);
            for (size_t e = 0; e < location->edge_count; e++)
                changed |= limit_integers(&locations[location->edges[e].target], after);
            if (location->kind == LOCATION_CALL)
                changed |=
                    limit_integers(&locations[location->call->entry], integers_at_entry(location));
        }
    }
    arena_clear(&scratch);
}

void flow_analyse(Graph *graph) {
    Arena scratch = {0};
    const VarSet *live = flow_observed(&scratch, graph, (Claims){0});
    for (size_t l = 0; l < graph->locations.count; l++)
        graph->locations.items[l].live = live[l];
    arena_clear(&scratch);
    find_integers(graph);
}
