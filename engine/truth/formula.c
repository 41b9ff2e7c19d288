#include "engine/truth/formula.h"

double nearest_double(const fmpq *value) {
    MPFR_DECL_INIT(rounded, DBL_MANT_DIG);
    fmpq_get_mpfr(rounded, value, MPFR_RNDN);
    return mpfr_get_d(rounded, MPFR_RNDN);
}

static Summand compile_term(Arena *arena, Arena *scratch, const Poly *p, size_t index) {
    fmpq *coefficient = rationals_new(scratch, 1);
    Exponents exponents;
    poly_term(coefficient, &exponents, p, index);
    LIST(uint16_t) factors = {0};
    for (size_t v = 0; v < p->ring->slots; v++)
        for (ulong k = 0; k < exponents.of[v]; k++)
            LIST_PUSH(scratch, &factors, (uint16_t)v);
    Summand term = {.coefficient = nearest_double(coefficient),
                    .first = factors.count > 0 ? factors.items[0] : UNIT_SLOT};
    if (factors.count > 1) {
        term.more_count = (uint16_t)(factors.count - 1);
        term.more = arena_copy(arena, factors.items + 1, term.more_count, sizeof *term.more);
    }
    return term;
}

/* `p` is in the scaled variables. Continuous values come close to a tie by chance, so only the
 * closest calls count among them. */
static Formula compile_scaled(Arena *arena, const Lattice *lattice, const Poly *p) {
    Arena scratch = {0};
    Summand *terms = NEW(arena, Summand, poly_length(p));
    bool held = true;
    for (size_t i = 0; i < poly_length(p); i++) {
        terms[i] = compile_term(arena, &scratch, p, i);
        held &= isnormal(terms[i].coefficient) != 0;
    }
    arena_clear(&scratch);
    if (!held)
        return (Formula){terms, poly_length(p), 0, 0};
    const VarSet reads = poly_variables(p);
    if (varset_meets(reads, lattice->continuous))
        return (Formula){terms, poly_length(p), DBL_MAX, 0x1p-48};
    if (varset_meets(reads, lattice->loose) || !poly_has_integer_coefficients(p))
        return (Formula){terms, poly_length(p), DBL_MAX, 0x1p-36};
    return (Formula){terms, poly_length(p), 0x1p53, 0};
}

Formula formula_compile(Arena *arena, const Lattice *lattice, const Poly *p) {
    Arena scratch = {0};
    const Formula formula = compile_scaled(arena, lattice, lattice_rewrite(&scratch, lattice, p));
    arena_clear(&scratch);
    return formula;
}

Check check_compile(Arena *arena, const Lattice *lattice, const Pred *pred) {
    Check *parts = NEW(arena, Check, pred->parts.count);
    Check check = {.kind = pred->kind, .parts = parts, .count = pred->parts.count};
    for (size_t i = 0; i < check.count; i++)
        parts[i] = check_compile(arena, lattice, pred->parts.items[i]);
    if (pred->poly) {
        Arena scratch = {0};
        Poly *gap = lattice_rewrite(&scratch, lattice, pred->poly);
        fmpq *content = gap->terms->content; /* only the sign matters, so make it integral */
        fmpq_set_si(content, fmpq_sgn(content), 1);
        check.formula = compile_scaled(arena, lattice, gap);
        arena_clear(&scratch);
    }
    return check;
}

bool check_holds(const Check *check, const double *values, bool *doubt) {
    if (check->kind < PRED_AND) {
        const double gap = formula_value(&check->formula, values, doubt);
        return check->kind == PRED_GE   ? gap >= 0
               : check->kind == PRED_GT ? gap > 0
                                        : (gap == 0) == (check->kind == PRED_EQ);
    }
    const bool decisive = check->kind == PRED_OR;
    for (size_t i = 0; i < check->count; i++)
        if (check_holds(&check->parts[i], values, doubt) == decisive)
            return decisive;
    return !decisive;
}
