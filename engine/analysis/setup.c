#include "engine/analysis/setup.h"

#include "engine/analysis/analysis.h"

static bool locate(size_t *location, const Graph *graph, Position at, Error *error) {
    const Statement *statement = program_find(graph->program, at, error);
    if (statement)
        *location = graph_location_of(graph, statement);
    return statement != NULL;
}

static bool add_invariant(Arena *arena, Setup *setup, const AddedInvariant *added, Error *error) {
    const Graph *graph = setup->graph;
    Claim claim = {1, program_parse_pred(arena, graph->program, added->pred, error), added->at};
    if (!claim.pred)
        return FAIL(error, NOWHERE, "in the invariant '%.100s': %s", added->pred, error->message);
    if (added->at.line > 0 && !locate(&claim.location, graph, added->at, error))
        return false;
    const size_t end = added->at.line > 0 ? claim.location + 1 : graph->locations.count;
    for (; claim.location < end; claim.location++)
        if (graph->locations.items[claim.location].listed)
            LIST_PUSH(arena, &setup->added, claim);
    return true;
}

static bool add_template(Arena *arena, Setup *setup, const AddedTemplate *added, Error *error) {
    const Program *program = setup->graph->program;
    Choice *choice = NEW(arena, Choice, 1);
    size_t location;
    if (!locate(&location, setup->graph, added->at, error))
        return false;
    choice->degree = added->degree;
    if (added->basis) {
        Polys listed = {0};
        if (!program_parse_polys(arena, &listed, program, added->basis, error))
            return FAIL(error, NOWHERE, "in the template '%.100s': %s", added->basis,
                        error->message);
        choice->degree = 0;
        LIST_PUSH(arena, &choice->basis, poly_integer(arena, program->ring, 1));
        for (size_t i = 0; i < listed.count; i++) {
            choice->degree = FLINT_MAX(choice->degree, poly_degree(listed.items[i]));
            if (!poly_is_constant(listed.items[i]))
                LIST_PUSH(arena, &choice->basis, listed.items[i]);
        }
    }
    if (!setup->choices)
        setup->choices = NEW(arena, const Choice *, setup->graph->locations.count);
    setup->choices[location] = choice;
    LIST_PUSH(arena, &setup->chosen, location);
    return true;
}

bool setup_build(Arena *arena, Setup *setup, const Graph *graph, const Problem *problem,
                 Error *error) {
    *setup = (Setup){.graph = graph};
    for (size_t i = 0; i < problem->invariants.count; i++)
        if (!add_invariant(arena, setup, &problem->invariants.items[i], error))
            return false;
    for (size_t i = 0; i < problem->templates.count; i++)
        if (!add_template(arena, setup, &problem->templates.items[i], error))
            return false;
    return true;
}

const Program *problem_check(Arena *arena, const Problem *problem, Error *error) {
    const Program *program = program_parse(arena, problem->text, problem->overrides, error);
    if (!program || (problem->invariants.count == 0 && problem->templates.count == 0))
        return program;
    Setup setup;
    const Graph *graph = graph_build(arena, program, problem->cost);
    return setup_build(arena, &setup, graph, problem, error) ? program : NULL;
}
