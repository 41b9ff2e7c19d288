#include "engine/proof/summary.h"

#include "engine/graph/routines.h"

#include <assert.h>

const Poly **summary_vector(Arena *arena, Components eta, size_t location, Bindings bindings) {
    const Poly **vector = NEW(arena, const Poly *, eta.order + 1);
    for (size_t j = 1; j <= eta.order; j++) {
        assert(eta.rows[j - 1][location]);
        vector[j] = bindings_pull_back(arena, bindings, eta.rows[j - 1][location]);
    }
    vector[0] = poly_integer(arena, vector[1]->ring, 1);
    return vector;
}

const Poly *summary_product(Arena *arena, const Poly *const *a, const Poly *const *b, size_t k) {
    Poly *sum = poly_zero(arena, a[0]->ring);
    for (size_t j = 0; j <= k; j++) {
        Arena scratch = {0};
        poly_add_scaled(sum, rational_binomial(&scratch, k, j), poly_mul(&scratch, a[j], b[k - j]));
        arena_clear(&scratch);
    }
    return sum;
}

const Poly *summary_at_resume(Arena *arena, Components eta, const Graph *graph, size_t location) {
    const CallSite *call = graph->locations.items[location].call;
    const Poly *const *rho = summary_vector(arena, eta, call->exit, call->returned);
    const Poly *const *phi = summary_vector(arena, eta, location, (Bindings){0});
    return summary_product(arena, rho, phi, eta.order);
}

bool summary_check(const Graph *graph, Component eta, Error *error) {
    for (size_t r = 0; r < graph->routines.count; r++) {
        const Routine *routine = &graph->routines.items[r];
        if (!routine_shows(routine, poly_variables(eta[routine->exit])))
            return FAIL(error, NOWHERE,
                        "the template at the return of %s has a variable that callers cannot see",
                        routine->name);
    }
    return true;
}

bool summary_check_lower(const Graph *graph, Component eta, Error *error) {
    const size_t end = graph->locations.count - 1;
    for (size_t l = 0; l < end; l++) {
        const Location *location = &graph->locations.items[l];
        if (location->kind == LOCATION_RESUME && !location_receives(location) &&
            !poly_is_zero(eta[location->call->exit]))
            return FAIL(error, NOWHERE, "a submartingale is not 0 at the return of %s",
                        location_callee(graph, location)->name);
        for (size_t e = 0; l >= routines_start(graph) && e < location->edge_count; e++)
            if (location->edges[e].target == end)
                return FAIL(error, NOWHERE,
                            "a submartingale does not apply, since %s can end the run",
                            routine_at(graph, l)->name);
    }
    return true;
}
