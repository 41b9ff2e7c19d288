#include "engine/solver/tight.h"

#include "engine/solver/equations.h"

static bool is_equation(const Requirement *requirement) {
    return !requirement->floor && !requirement->domain->refutation.refutes;
}

/* Makes each coefficient of each goal 0. Empty rows are added to give lp_solve_equations as many
 * rows as columns. */
static LpStatus solve_equations(Arena *arena, const fmpq **values, const System *system) {
    Arena scratch = {0};
    Lp lp = system_unknowns(&scratch, system);
    for (size_t i = 0; i < system->requirements.count; i++) {
        Equations equations = equations_new(&scratch, &lp);
        if (is_equation(&system->requirements.items[i]))
            equations_set_goal(&equations, system->requirements.items[i].goal);
    }
    while (lp.rhs.count < lp.columns.count)
        LIST_PUSH(&scratch, &lp.rhs, NULL);
    const LpStatus status = lp_solve_equations(arena, values, &lp);
    arena_clear(&scratch);
    return status;
}

Solution tight_solve(Arena *arena, const System *system) {
    Solution solution = {0};
    solution.status = solve_equations(arena, &solution.values, system);
    for (size_t i = 0; solution.status == LP_SOLVED && i < system->requirements.count; i++) {
        Requirement requirement = system->requirements.items[i];
        if (is_equation(&requirement)) {
            LIST_PUSH(arena, &solution.proofs, (Proof){0});
            continue;
        }
        Arena scratch = {0};
        requirement.lean = false;
        if (requirement.goal)
            requirement.goal = form_assign(&scratch, requirement.goal, solution.values);
        const System alone = {.requirements = {&requirement, 1, 1},
                              .objective = poly_zero(&scratch, system->objective->ring)};
        const Solution part = system_solve(arena, &alone, NULL);
        solution.status = part.status;
        if (part.status == LP_SOLVED)
            LIST_PUSH(arena, &solution.proofs, part.proofs.items[0]);
        arena_clear(&scratch);
    }
    return solution;
}
