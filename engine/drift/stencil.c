#include "engine/drift/stencil.h"

#include "engine/solver/form.h"
#include "engine/solver/squares.h"

enum { MOST_CLEARED = 24 };

/* The templates' basis, without the polynomials in these variables. */
static Polys basis_without(Arena *arena, const DriftFamily *family, size_t l, size_t degree,
                           VarSet known) {
    const Polys all = templates_basis(arena, family->templates, l, degree);
    Polys basis = {0};
    for (size_t i = 0; i < all.count; i++)
        if (!varset_meets(poly_variables(all.items[i]), known))
            LIST_PUSH(arena, &basis, all.items[i]);
    return basis;
}

static const Poly *next_form(Arena *arena, Stencil *stencil, Polys basis) {
    const Ring *ring = stencil->family->rounds->invariant->graph->program->ring;
    const Poly *form = form_new(arena, ring, basis, stencil->unknowns);
    stencil->unknowns += basis.count;
    return form;
}

/* Finds how many divisors the goals need cleared, and the size of the program. Returns the degree
 * that the start must match, which is higher than V's after a statement such as x := n*n; or
 * SIZE_MAX if the goals are no polynomials. */
static size_t measure(Stencil *stencil) {
    const DriftFamily *family = stencil->family;
    Arena scratch = {0};
    Drift drift = stencil->forms;
    drift.rate = (DriftRate){.z = rational_of(&scratch, 2), .period = family->rounds->cost};
    size_t start_degree = 0;
    for (size_t i = 0; i < family->duties.count && start_degree < SIZE_MAX; i++) {
        const Duty *duty = &family->duties.items[i];
        const Poly *goal = drift_goal(&scratch, family->rounds, &drift, duty);
        while (!goal && drift.cleared++ < MOST_CLEARED)
            goal = drift_goal(&scratch, family->rounds, &drift, duty);
        if (!goal)
            start_degree = SIZE_MAX;
        else if (!family->domains[i]->refutation.refutes)
            stencil->size += monomial_count(varset_count(form_variables(goal)), form_degree(goal));
        if (goal && duty->location == 0 && duty->kind == DUTY_DRIFT)
            start_degree = FLINT_MAX(start_degree, form_degree(goal));
    }
    stencil->forms.cleared = drift.cleared;
    arena_clear(&scratch);
    return start_degree;
}

const Stencil *stencil_new(Arena *arena, const DriftFamily *family, size_t degree,
                           size_t most_unknowns) {
    const Graph *graph = family->rounds->invariant->graph;
    const DriftShape *shape = &family->rounds->shape;
    const Poly **bodies = NEW(arena, const Poly *, graph->locations.count);
    const Poly **spikes = NEW(arena, const Poly *, graph->locations.count);
    Stencil *stencil = NEW(arena, Stencil, 1);
    *stencil = (Stencil){.family = family, .forms = {.bodies = bodies, .spikes = spikes}};
    const VarSet known = shape->pinned ? drift_constant_inputs(graph) : NO_VARIABLES;
    for (size_t l = 1; l < graph->locations.count; l++) {
        if (!shape->templated[l])
            continue;
        if (templates_basis_size(family->templates, l, degree) > MAX_MONOMIALS)
            return NULL;
        bodies[l] = next_form(arena, stencil, basis_without(arena, family, l, degree, known));
        const Poly *spiked = shape->anchors[l].spiked;
        if (spiked)
            spikes[l] = next_form(arena, stencil,
                                  basis_without(arena, family, l, degree,
                                                varset_union(known, poly_variables(spiked))));
        if (stencil->unknowns > most_unknowns)
            return NULL;
    }
    bodies[0] = poly_zero(arena, graph->program->ring);
    const size_t needed = measure(stencil);
    const size_t start_degree = shape->pinned ? 0 : FLINT_MAX(degree, needed);
    if (needed == SIZE_MAX ||
        templates_basis_size(family->templates, 0, start_degree) > (double)most_unknowns)
        return NULL;
    bodies[0] =
        next_form(arena, stencil, templates_basis(arena, family->templates, 0, start_degree));
    return stencil;
}

static Component assigned(Arena *arena, Component forms, size_t count, const fmpq *values) {
    const Poly **polys = NEW(arena, const Poly *, count);
    for (size_t l = 0; l < count; l++)
        polys[l] = forms[l] ? form_assign(arena, forms[l], values) : NULL;
    return polys;
}

/* A task as a system. A goal that is 0 has the empty proof, and is left out. */
typedef struct {
    Drift forms;
    System system;
    Indices duties; /* for each requirement */
} Posed;

static bool pose(Arena *arena, Posed *posed, const Stencil *stencil, StencilTask task) {
    const DriftFamily *family = stencil->family;
    Drift forms = stencil->forms;
    forms.rate = task.rate;
    forms.least_start = task.least_start;
    if (task.start) { /* the start's unknowns come last */
        const size_t count = family->rounds->invariant->graph->locations.count;
        const Poly **bodies = arena_copy(arena, forms.bodies, count, sizeof *bodies);
        bodies[0] =
            form_new(arena, task.start->ring, (Polys){&task.start, 1, 1}, stencil->unknowns - 1);
        if (task.multiple)
            bodies[0] = poly_scale(arena, task.start, task.multiple);
        forms.bodies = bodies;
    }
    *posed = (Posed){.forms = forms,
                     .system = {.unknowns = stencil->unknowns,
                                .objective = form_at(arena, forms.bodies[0], task.inputs),
                                .brief = true,
                                .centred = true}};
    for (size_t i = 0; i < family->duties.count; i++) {
        const Duty *duty = &family->duties.items[i];
        Domain *domain = family->domains[i];
        const bool empty = domain->refutation.refutes;
        const Poly *goal = empty ? NULL : drift_goal(arena, family->rounds, &forms, duty);
        if (!empty && !goal)
            return false;
        if (goal && poly_is_zero(goal))
            continue;
        const bool lean = task.lean && (duty->kind != DUTY_DRIFT || duty->location == 0);
        LIST_PUSH(arena, &posed->system.requirements, (Requirement){domain, goal, lean, false});
        LIST_PUSH(arena, &posed->duties, i);
    }
    return true;
}

static const DriftWitness *witness_of(Arena *arena, const DriftFamily *family, const Posed *posed,
                                      const Solution *solution) {
    const size_t count = family->rounds->invariant->graph->locations.count;
    DriftWitness *witness = NEW(arena, DriftWitness, 1);
    *witness = (DriftWitness){family->rounds->shape,
                              posed->forms,
                              {NEW(arena, Proof, family->duties.count), family->duties.count, 0}};
    witness->drift.bodies = assigned(arena, posed->forms.bodies, count, solution->values);
    witness->drift.spikes = assigned(arena, posed->forms.spikes, count, solution->values);
    for (size_t i = 0; i < posed->duties.count; i++)
        witness->proofs.items[posed->duties.items[i]] = solution->proofs.items[i];
    return witness;
}

const DriftWitness *stencil_solve(Arena *arena, const Stencil *stencil, StencilTask task) {
    Arena scratch = {0};
    Posed posed;
    const DriftWitness *witness = NULL;
    if (pose(&scratch, &posed, stencil, task)) {
        const Solution solution = system_solve(arena, &posed.system, task.csdp);
        if (solution.status == LP_SOLVED)
            witness = witness_of(arena, stencil->family, &posed, &solution);
    }
    arena_clear(&scratch);
    return witness;
}

bool stencil_estimate(double *start, const Stencil *stencil, StencilTask task) {
    Arena scratch = {0};
    Posed posed;
    const bool found =
        pose(&scratch, &posed, stencil, task) && squares_estimate(start, &posed.system, task.csdp);
    arena_clear(&scratch);
    return found;
}
