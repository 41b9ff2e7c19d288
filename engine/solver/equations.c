#include "engine/solver/equations.h"

Equations equations_new(Arena *arena, Lp *lp) {
    return (Equations){.arena = arena, .lp = lp, .monomials = {.arena = arena}};
}

static size_t row_of(Equations *equations, const Ring *ring, const Exponents *exponents) {
    const size_t number = numbering_find(&equations->monomials, ring, exponents);
    if (number == equations->rows.count) {
        LIST_PUSH(equations->arena, &equations->rows, equations->lp->rhs.count);
        LIST_PUSH(equations->arena, &equations->lp->rhs, NULL);
    }
    return equations->rows.items[number];
}

void equations_set_goal(Equations *equations, const Poly *goal) {
    Lp *lp = equations->lp;
    fmpq *values = rationals_new(equations->arena, poly_length(goal));
    Exponents exponents;
    for (size_t i = 0; i < poly_length(goal); i++) {
        poly_term(values + i, &exponents, goal, i);
        const size_t row = row_of(equations, goal->ring, &exponents);
        const size_t marker = exponents.of[goal->ring->slots - 1];
        if (marker == 0) {
            lp->rhs.items[row] = values + i;
            continue;
        }
        fmpq_neg(values + i, values + i);
        LIST_PUSH(equations->arena, &lp->columns.items[marker - 1].entries,
                  (LpEntry){row, values + i});
    }
}

LpColumn *equations_add_column(Equations *equations, const Poly *p) {
    const size_t count = poly_length(p);
    fmpq *values = rationals_new(equations->arena, count);
    const LpColumn column = {.entries = {NEW(equations->arena, LpEntry, count), count, count}};
    Exponents exponents;
    for (size_t i = 0; i < count; i++) {
        poly_term(values + i, &exponents, p, i);
        column.entries.items[i] = (LpEntry){row_of(equations, p->ring, &exponents), values + i};
    }
    LIST_PUSH(equations->arena, &equations->lp->columns, column);
    return &equations->lp->columns.items[equations->lp->columns.count - 1];
}
