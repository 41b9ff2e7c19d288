#include "engine/graph/path.h"

#include "engine/graph/distribution.h"

Path *path_extend(Arena *arena, const Path *path, const Location *from, const Edge *edge) {
    Path *step = NEW(arena, Path, 1);
    *step = (Path){.before = path, .from = from, .edge = edge, .cost = edge->cost};
    if (from->kind == LOCATION_ASSIGN)
        step->value = from->statement->value;
    if (path) {
        step->fresh_used = path->fresh_used;
        step->cost = rational_add(arena, path->cost, edge->cost);
    }
    return step;
}

Path *path_extend_fresh(Arena *arena, const Pred **range, const Program *program, const Path *path,
                        const Location *from) {
    Path *step = path_extend(arena, path, from, &from->edges[0]);
    if (step->fresh_used == program->fresh_count)
        return NULL;
    step->value = poly_variable(arena, program->ring, program->variable_count + step->fresh_used++);
    if (from->kind == LOCATION_CHOOSE) {
        *range = location_choices(arena, from, step->value);
        return step;
    }
    const fmpq *low;
    const fmpq *high;
    distribution_range(arena, &low, &high, &from->statement->distribution);
    *range = pred_between(arena, low, step->value, high);
    return step;
}

const Poly *path_pull_back(Arena *arena, const Path *path, const Poly *p) {
    VarSet variables = poly_variables(p);
    for (; path; path = path->before) {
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

const Poly *step_expectation(Arena *arena, const Path *step, const Poly *p) {
    const Statement *statement = step->from->statement;
    if (step->value) {
        p = poly_substitute(arena, p, statement->variable, step->value);
    } else if (step->from->kind == LOCATION_SAMPLE) {
        const size_t degree = poly_degree_in(p, statement->variable);
        if (degree > 0)
            p = poly_replace_powers(arena, p, statement->variable,
                                    distribution_moments(arena, &statement->distribution, degree));
    }
    if (step->chance)
        p = poly_scale(arena, p, step->chance);
    return step->edge->weight ? poly_mul(arena, p, step->edge->weight) : p;
}

const Poly *path_expectation(Arena *arena, const Path *path, const Poly *p) {
    for (; path; path = path->before)
        p = step_expectation(arena, path, p);
    return p;
}
