#include "engine/solver/centre.h"

#include <assert.h>
#include <flint/fmpq_mat.h>

const fmpq *quadric_centre(Arena *arena, const Poly *quadratic) {
    assert(poly_degree(quadratic) == 2);
    const VarSet variables = poly_variables(quadratic);
    const slong count = (slong)varset_count(variables);
    fmpq_mat_t hessian;
    fmpq_mat_t sides;
    fmpq_mat_t point;
    fmpq_mat_init(hessian, count, count);
    fmpq_mat_init(sides, count, 1);
    fmpq_mat_init(point, count, 1);
    slong row = 0;
    FOR_EACH_VARIABLE (v, variables) {
        Poly *derivative = poly_zero(arena, quadratic->ring);
        fmpq_mpoly_derivative(derivative->terms, quadratic->terms, (slong)v,
                              quadratic->ring->context);
        fmpq_neg(fmpq_mat_entry(sides, row, 0), poly_constant_term(arena, derivative));
        slong column = 0;
        FOR_EACH_VARIABLE (w, variables)
            fmpq_set(fmpq_mat_entry(hessian, row, column++), poly_slope(arena, derivative, w));
        row++;
    }
    fmpq *centre = NULL;
    if (fmpq_mat_can_solve(point, hessian, sides)) {
        centre = rationals_new(arena, quadratic->ring->slots);
        row = 0;
        FOR_EACH_VARIABLE (v, variables)
            fmpq_set(centre + v, fmpq_mat_entry(point, row++, 0));
    }
    fmpq_mat_clear(hessian);
    fmpq_mat_clear(sides);
    fmpq_mat_clear(point);
    return centre;
}
