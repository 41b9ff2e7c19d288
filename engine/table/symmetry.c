/* The conditions on a shift are linear in its rates, so the shifts are the kernel of a matrix. Its
 * basis starts as the unit vectors, and each equation that it breaks takes one vector from it. */
#include "engine/table/symmetry.h"

enum { MOST_LOOPS = 4, MOST_VARIABLES = 24 };

/* Each vector has 1 at its pivot, where all the others have 0. */
typedef struct {
    size_t variable_count;
    size_t count;
    size_t pivots[MOST_VARIABLES];
    fmpq *vectors[MOST_VARIABLES];
} Kernel;

/* How far each vector is from meeting the condition. */
static void find_defects(Arena *arena, Poly **defects, const Kernel *kernel,
                         Equivariance condition) {
    const Ring *ring = condition.poly->ring;
    const VarSet variables = poly_variables(condition.poly);
    Poly *partial = poly_zero(arena, ring);
    for (size_t i = 0; i < kernel->count; i++) {
        defects[i] = poly_zero(arena, ring);
        FOR_EACH_VARIABLE (v, variables) {
            fmpq_mpoly_derivative(partial->terms, condition.poly->terms, (slong)v, ring->context);
            poly_add_scaled(defects[i], kernel->vectors[i] + v, partial);
        }
        if (condition.variable != NO_VARIABLE)
            defects[i] = poly_minus(arena, defects[i], kernel->vectors[i] + condition.variable);
    }
}

/* Removes a vector whose coefficient of some monomial divides the others, as that leaves the
 * remaining ones whole. False once no defect is left. */
static bool remove_one(Arena *arena, Kernel *kernel, Poly **defects) {
    size_t first = 0;
    while (first < kernel->count && poly_is_zero(defects[first]))
        first++;
    if (first == kernel->count)
        return false;
    fmpq *weights = rationals_new(arena, kernel->count);
    Exponents monomial;
    poly_term(weights, &monomial, defects[first], 0);
    size_t out = first;
    for (size_t i = 0; i < kernel->count; i++) {
        fmpq_mpoly_get_coeff_fmpq_ui(weights + i, defects[i]->terms, monomial.of,
                                     defects[i]->ring->context);
        if (i > first && !fmpq_is_zero(weights + i) &&
            rational_is_integer(rational_div(arena, weights + out, weights + i)))
            out = i;
    }
    for (size_t i = 0; i < kernel->count; i++) {
        if (i == out)
            continue;
        const fmpq *factor = rational_neg(arena, rational_div(arena, weights + i, weights + out));
        poly_add_scaled(defects[i], factor, defects[out]);
        for (size_t v = 0; v < kernel->variable_count; v++)
            fmpq_addmul(kernel->vectors[i] + v, factor, kernel->vectors[out] + v);
    }
    kernel->count--;
    kernel->pivots[out] = kernel->pivots[kernel->count];
    kernel->vectors[out] = kernel->vectors[kernel->count];
    defects[out] = defects[kernel->count];
    return true;
}

static void add_shift(Arena *arena, Shifts *shifts, const Steps *steps, const Kernel *kernel,
                      size_t i, size_t from) {
    int64_t *rates = NEW(arena, int64_t, kernel->variable_count);
    for (size_t v = 0; v < kernel->variable_count; v++) {
        const Fraction rate = fraction_of(kernel->vectors[i] + v);
        if (rate.denominator != 1)
            return;
        rates[v] = rate.numerator;
    }
    const Shift shift = {from, kernel->pivots[i], rates};
    if (shifts->count < MAX_SHIFTS && shift_holds(steps, &shift))
        LIST_PUSH(arena, shifts, shift);
}

static void add_shifts(Arena *arena, Shifts *shifts, const Steps *steps, size_t from) {
    VarSet variables = NO_VARIABLES;
    for (size_t l = from; l < steps->graph->locations.count; l++)
        variables = varset_union(variables, steps->steps[l].kept);
    if (varset_count(steps->steps[from].kept) < 2 || varset_count(variables) > MOST_VARIABLES)
        return;
    Arena scratch = {0};
    Kernel kernel = {.variable_count = steps->graph->program->variable_count};
    FOR_EACH_VARIABLE (v, variables) {
        kernel.pivots[kernel.count] = v;
        kernel.vectors[kernel.count] = rationals_new(&scratch, kernel.variable_count);
        fmpq_one(kernel.vectors[kernel.count++] + v);
    }
    const Equivariances conditions = shift_conditions(&scratch, steps, from);
    for (size_t i = 0; i < conditions.count && kernel.count > 0; i++) {
        Poly *defects[MOST_VARIABLES];
        find_defects(&scratch, defects, &kernel, conditions.items[i]);
        while (remove_one(&scratch, &kernel, defects))
            continue;
    }
    for (size_t i = 0; i < kernel.count; i++)
        add_shift(arena, shifts, steps, &kernel, i, from);
    arena_clear(&scratch);
}

Shifts symmetry_find(Arena *arena, const Graph *graph, bool wary) {
    Arena scratch = {0};
    Indices heads = {0};
    for (size_t l = 0; l < graph->locations.count; l++) {
        if (graph->locations.items[l].loop_head) {
            LIST_PUSH(&scratch, &heads, l);
            l = FLINT_MAX(l, graph->locations.items[l].loop_end - 1);
        }
    }
    Values values = {.tuples.arena = &scratch};
    Steps steps;
    Error ignored;
    Shifts shifts = {0};
    if (heads.count > 0 && steps_prepare(&scratch, &steps, &values, graph, wary, &ignored))
        for (size_t i = heads.count - FLINT_MIN(heads.count, MOST_LOOPS); i < heads.count; i++)
            add_shifts(arena, &shifts, &steps, heads.items[i]);
    arena_clear(&scratch);
    return shifts;
}
