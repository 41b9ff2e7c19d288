#include "engine/proof/outputs.h"

#include "engine/graph/routines.h"

static const Graph *without_costs(Arena *arena, const Graph *graph) {
    Graph *copy = arena_copy(arena, graph, 1, sizeof *graph);
    copy->locations.items =
        arena_copy(arena, graph->locations.items, graph->locations.count, sizeof(Location));
    const Poly *nothing = poly_zero(arena, graph->program->ring);
    for (size_t l = 0; l < graph->locations.count; l++)
        for (size_t e = 0; e < graph->locations.items[l].edge_count; e++)
            copy->locations.items[l].edges[e].cost = nothing;
    return copy;
}

bool schemes_derive(Arena *arena, Schemes *schemes, const Invariant *invariant,
                    const bool *templated, Error *error) {
    const size_t count = invariant->graph->locations.count;
    Placement placement = {.invariant = invariant,
                           .graph = invariant->graph,
                           .templated = arena_copy(arena, templated, count, sizeof(bool)),
                           .split = NEW(arena, VarSet, count)};
    size_t obstacle;
    schemes->costly = obligations_derive(arena, &placement, &obstacle, error);
    placement.graph = without_costs(arena, invariant->graph);
    schemes->free =
        schemes->costly ? obligations_derive(arena, &placement, &obstacle, error) : NULL;
    return schemes->free != NULL;
}

static bool is_of_cost(const Graph *graph, size_t routine) {
    return routine == graph->routines.count;
}

static bool covers(const Graph *graph, size_t routine, size_t location) {
    return is_of_cost(graph, routine)
               ? location < graph->locations.count
               : routine_at(graph, location) == &graph->routines.items[routine];
}

bool potential_has_template(const Graph *graph, const bool *templated, size_t routine,
                            size_t location) {
    if (is_of_cost(graph, routine) && graph->locations.items[location].kind == LOCATION_RETURN)
        return false;
    return templated[location] && covers(graph, routine, location);
}

/* phi + the sum of w_i tau_i before the call, or with `returned`, of w_i rho_i after it. */
static const Poly *weighted(Arena *arena, const Graph *graph, Potentials potentials,
                            const Potential *own, size_t location, bool returned) {
    const CallSite *call = graph->locations.items[location].call;
    const Poly *sum = own->eta[location];
    for (size_t i = 0; i < own->weights.count; i++) {
        const Weight *weight = &own->weights.items[i];
        if (weight->location != location)
            continue;
        const Component eta = potentials.items[weight->potential].eta;
        const Poly *value = returned ? bindings_pull_back(arena, call->returned, eta[call->exit])
                                     : bindings_pull_back(arena, call->arguments, eta[call->entry]);
        sum = poly_add(arena, sum, poly_mul(arena, weight->factor, value));
    }
    return sum;
}

/* What the earlier locations count with. A step over a call adds the value at the callee's entry,
 * so that is 0 unless the potential is of the cost. */
static Martingale right_sides(Arena *arena, const Obligations *obligations, Potentials potentials,
                              const Potential *own) {
    const Graph *graph = obligations->placement.graph;
    const size_t count = graph->locations.count;
    const bool of_cost = is_of_cost(graph, own->routine);
    const Poly **row = NEW(arena, const Poly *, count);
    const Poly *zero = poly_zero(arena, graph->program->ring);
    for (size_t l = 0; l < count; l++) {
        if (!potential_has_template(graph, obligations->placement.templated, own->routine, l) ||
            (!of_cost && routine_begins_at(graph, l)))
            row[l] = zero;
        else if (location_receives(&graph->locations.items[l]))
            row[l] = weighted(arena, graph, potentials, own, l, false);
        else
            row[l] = own->eta[l];
    }
    const Martingale right =
        martingale_stack(arena, &(Martingale){.obligations = obligations}, row);
    martingale_fill(arena, row, &right, of_cost ? 0 : graph->routines.items[own->routine].entry,
                    of_cost ? count : graph->routines.items[own->routine].exit);
    return right;
}

Demands potential_demands(Arena *arena, Schemes schemes, Potentials potentials, size_t index) {
    const Potential *own = &potentials.items[index];
    const Graph *graph = schemes.costly->placement.graph;
    const Obligations *obligations =
        is_of_cost(graph, own->routine) ? schemes.costly : schemes.free;
    Demands demands = {.right = right_sides(arena, obligations, potentials, own)};
    for (size_t i = 0; i < obligations->cases.count; i++) {
        const size_t l = obligations->cases.items[i].origin;
        const bool floor = obligations->cases.items[i].leaves.count == 0;
        if (!potential_has_template(graph, obligations->placement.templated, own->routine, l))
            continue;
        const Poly *left = !floor && location_receives(&graph->locations.items[l])
                               ? weighted(arena, graph, potentials, own, l, true)
                               : own->eta[l];
        LIST_PUSH(arena, &demands.all, (Demand){i, left});
        for (size_t w = 0; floor && w < own->weights.count; w++)
            if (own->weights.items[w].location == l)
                LIST_PUSH(arena, &demands.all, (Demand){i, own->weights.items[w].factor});
    }
    return demands;
}

static bool is_in_the_state(const Program *program, const Poly *p) {
    return p && p->ring == program->ring &&
           varset_next(poly_variables(p), program->variable_count) == MAX_SLOTS;
}

static bool is_valid_weight(const Graph *graph, Potentials potentials, const Potential *own,
                            const Weight *weight) {
    if (!covers(graph, own->routine, weight->location) || weight->potential >= potentials.count)
        return false;
    const Location *location = &graph->locations.items[weight->location];
    return location_receives(location) &&
           potentials.items[weight->potential].routine == location->call->callee &&
           is_in_the_state(graph->program, weight->factor);
}

static bool check_form(const Placement *placement, Potentials potentials, size_t index,
                       Error *error) {
    const Graph *graph = placement->graph;
    const Potential *own = &potentials.items[index];
    const bool last = index + 1 == potentials.count;
    if (own->routine > graph->routines.count || is_of_cost(graph, own->routine) != last)
        return FAIL(error, NOWHERE, "the last potential, and no other, must be that of the cost");
    for (size_t l = 0; l < graph->locations.count; l++)
        if (potential_has_template(graph, placement->templated, own->routine, l) &&
            !is_in_the_state(graph->program, own->eta[l]))
            return FAIL(error, NOWHERE, "a template has no polynomial in the program's variables");
    for (size_t i = 0; i < own->weights.count; i++)
        if (!is_valid_weight(graph, potentials, own, &own->weights.items[i]))
            return FAIL(error, NOWHERE, "a weight does not belong to a call and to its callee");
    if (last)
        return true;
    const Routine *routine = &graph->routines.items[own->routine];
    return (placement->templated[routine->exit] &&
            routine_shows(routine, poly_variables(own->eta[routine->exit]))) ||
           FAIL(error, NOWHERE, "a potential of %s has no value at the return that callers can see",
                routine->name);
}

static bool check_proofs(Schemes schemes, Potentials potentials, size_t index, Error *error) {
    Arena scratch = {0};
    const Proofs proofs = potentials.items[index].proofs;
    const Demands demands = potential_demands(&scratch, schemes, potentials, index);
    const Obligations *obligations = demands.right.obligations;
    bool ok = proofs.count == demands.all.count ||
              FAIL(error, NOWHERE, "potential %zu has %zu proofs for %zu obligations", index,
                   proofs.count, demands.all.count);
    for (size_t i = 0; ok && i < proofs.count; i++) {
        const Case *c = &obligations->cases.items[demands.all.items[i].index];
        ok = martingale_proves(&demands.right, c, demands.all.items[i].left, &proofs.items[i]) ||
             FAIL(error, NOWHERE, "an obligation of potential %zu fails: %s", index,
                  case_name(&scratch, obligations, c));
    }
    arena_clear(&scratch);
    return ok;
}

bool potentials_check(Schemes schemes, Potentials potentials, size_t *count, Error *error) {
    if (potentials.count == 0 || potentials.count > MAX_POTENTIALS)
        return FAIL(error, NOWHERE, "there must be from 1 to %d potentials", MAX_POTENTIALS);
    for (size_t i = 0; i < potentials.count; i++)
        if (!check_form(&schemes.costly->placement, potentials, i, error))
            return false;
    for (size_t i = 0; i < potentials.count; i++) {
        if (!check_proofs(schemes, potentials, i, error))
            return false;
        *count += potentials.items[i].proofs.count;
    }
    return true;
}
