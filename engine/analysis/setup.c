#include "engine/analysis/setup.h"

#include "engine/analysis/analysis.h"
#include "engine/lang/closed_reader.h"

/* The locations that stand for a statement: one for each call, if its procedure is inlined. */
static bool locate(Arena *arena, Indices *locations, const Graph *graph, Position at,
                   Error *error) {
    const Statement *statement = program_find(graph->program, at, error);
    for (size_t l = 0; statement && l < graph->locations.count; l++)
        if (graph->locations.items[l].listed && graph->locations.items[l].source == statement)
            LIST_PUSH(arena, locations, l);
    return statement != NULL;
}

static bool add_invariant(Arena *arena, Setup *setup, const AddedInvariant *added, Error *error) {
    const Graph *graph = setup->graph;
    Claim claim = {0, program_parse_pred(arena, graph->program, added->pred, error), added->at};
    if (!claim.pred)
        return FAIL(error, NOWHERE, "in the invariant '%.100s': %s", added->pred, error->message);
    Indices locations = {0};
    if (added->at.line > 0 && !locate(arena, &locations, graph, added->at, error))
        return false;
    for (size_t l = 1; added->at.line == 0 && l < graph->locations.count; l++)
        if (graph->locations.items[l].listed &&
            statement_shares(graph->program, graph->locations.items[l].source, claim.pred))
            LIST_PUSH(arena, &locations, l);
    for (size_t i = 0; i < locations.count; i++) {
        claim.location = locations.items[i];
        LIST_PUSH(arena, &setup->added, claim);
    }
    return true;
}

static bool add_template(Arena *arena, Setup *setup, const AddedTemplate *added, Error *error) {
    const Program *program = setup->graph->program;
    Choice *choice = NEW(arena, Choice, 1);
    Indices locations = {0};
    if (!locate(arena, &locations, setup->graph, added->at, error))
        return false;
    choice->degree = added->degree;
    if (added->basis) {
        ClosedForms listed = {0};
        if (!program_parse_closed(arena, &listed, program, added->basis, error))
            return FAIL(error, NOWHERE, "in the template '%.100s': %s", added->basis,
                        error->message);
        choice->degree = 0;
        LIST_PUSH(arena, &choice->basis, poly_integer(arena, program->ring, 1));
        for (size_t i = 0; i < listed.count; i++) {
            const Poly *p = closed_as_poly(arena, listed.items[i]);
            choice->degree = FLINT_MAX(choice->degree, closed_growth(listed.items[i]).degree);
            if (!p)
                LIST_PUSH(arena, &choice->forms, listed.items[i]);
            else if (!poly_is_constant(p))
                LIST_PUSH(arena, &choice->basis, p);
        }
    }
    if (!setup->choices)
        setup->choices = NEW(arena, const Choice *, setup->graph->locations.count);
    for (size_t i = 0; i < locations.count; i++) {
        setup->choices[locations.items[i]] = choice;
        LIST_PUSH(arena, &setup->chosen, locations.items[i]);
    }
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
