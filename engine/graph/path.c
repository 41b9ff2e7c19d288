#include "engine/graph/path.h"

#include "engine/graph/distribution.h"
#include "engine/graph/flow.h"

#include <assert.h>

Path *path_extend(Arena *arena, const Path *path, const Location *from, const Edge *edge) {
    Path *step = NEW(arena, Path, 1);
    *step = (Path){.before = path, .from = from, .edge = edge};
    if (from->kind == LOCATION_ASSIGN)
        step->value = from->statement->value;
    if (from->kind == LOCATION_SAMPLE)
        step->law = &from->statement->distribution;
    step->fresh_used = path ? path->fresh_used : 0;
    if (from->kind != LOCATION_CALL && poly_is_constant(edge->cost) && (!path || path->cost)) {
        fmpq *cost = poly_constant_term(arena, edge->cost);
        if (path)
            fmpq_add(cost, cost, path->cost);
        step->cost = cost;
    }
    return step;
}

Path *path_extend_fresh(Arena *arena, const Pred **range, const Program *program, const Path *path,
                        const Location *from) {
    Path *step = path_extend(arena, path, from, &from->edges[0]);
    if (step->fresh_used == program->fresh_count)
        return NULL;
    step->value = poly_variable(arena, program->ring, program->variable_count + step->fresh_used++);
    *range = location_values(arena, from, step->value);
    if (!varset_is_empty(flow_reads(from)))
        *range = path_pull_back_pred(arena, path, *range);
    return *range ? step : NULL;
}

Path *path_enter(Arena *arena, const Path *path, const Location *call) {
    assert(call->kind == LOCATION_CALL);
    Path *step = path_extend(arena, path, call, &call->edges[0]);
    step->bindings = &call->call->arguments;
    return step;
}

Path *path_resume(Arena *arena, const Graph *graph, const Location *resume) {
    assert(resume->kind == LOCATION_RESUME);
    Path *step = path_extend(arena, NULL, resume, &resume->edges[0]);
    step->bindings = &resume->call->resumed;
    step->fresh_used = varset_count(graph->routines.items[resume->call->callee].outputs);
    assert(step->fresh_used <= graph->program->fresh_count);
    return step;
}

const Poly *path_pull_back(Arena *arena, const Path *path, const Poly *p) {
    VarSet variables = poly_variables(p);
    for (; path; path = path->before) {
        if (path->bindings) {
            p = bindings_pull_back(arena, *path->bindings, p);
            variables = poly_variables(p);
        }
        if (!location_assigns(path->from) ||
            !varset_has(variables, path->from->statement->variable))
            continue;
        if (!path->value)
            return NULL;
        p = poly_substitute(arena, p, path->from->statement->variable, path->value);
        variables = poly_variables(p);
    }
    return p;
}

static const Poly *pull_back_along(Arena *arena, const Poly *p, const void *path) {
    return path_pull_back(arena, path, p);
}

const Pred *path_pull_back_pred(Arena *arena, const Path *path, const Pred *pred) {
    return path ? pred_map(arena, pred, pull_back_along, path) : pred;
}

/* Let p be the sum of c_k X^k. The result is the sum of c_k M_k d_(k+1) ... d_power, which Horner's
 * rule gives. The M_k may read the old value of the variable that X replaces. */
const Poly *draw_expectation(Arena *arena, const Path *step, const Poly *p, size_t power) {
    const size_t variable = step->from->statement->variable;
    const size_t degree = poly_degree_in(p, variable);
    assert(degree <= power);
    if (power == 0)
        return p;
    if (step->law->constants)
        return poly_replace_powers(arena, p, variable,
                                   distribution_moments(arena, step->law, degree));
    Arena scratch = {0};
    const Poly *const *moments = distribution_scaled_moments(&scratch, step->law, degree);
    const Poly *sum = poly_coefficient(&scratch, p, variable, 0);
    for (size_t k = 1; k <= power; k++) {
        sum = poly_mul(&scratch, sum, distribution_divisor(&scratch, step->law, k));
        if (k <= degree)
            sum = poly_add(
                &scratch, sum,
                poly_mul(&scratch, poly_coefficient(&scratch, p, variable, k), moments[k]));
    }
    sum = poly_copy(arena, sum);
    arena_clear(&scratch);
    return sum;
}

const Poly *step_expectation(Arena *arena, const Path *step, const Poly *p) {
    const Statement *statement = step->from->statement;
    if (step->bindings) {
        p = bindings_pull_back(arena, *step->bindings, p);
    } else if (step->value) {
        p = poly_substitute(arena, p, statement->variable, step->value);
    } else if (location_assigns(step->from)) {
        assert(step->law && !distribution_divides(step->law));
        p = draw_expectation(arena, step, p, poly_degree_in(p, statement->variable));
    }
    if (step->chance)
        p = poly_scale(arena, p, step->chance);
    return step->edge->weight ? poly_mul(arena, p, step->edge->weight) : p;
}
