#include "engine/solver/farkas.h"

#include "engine/solver/equations.h"

/* The variables in which a polynomial rises and falls. Any that is not linear may do both. */
typedef struct {
    VarSet rising;
    VarSet falling;
} Slopes;

static void add_slopes(Slopes *slopes, const Poly *p, int sign) {
    Exponents exponents;
    for (size_t i = 0; i < poly_length(p); i++) {
        poly_term(NULL, &exponents, p, i);
        const int own = sign * fmpq_sgn(p->terms->content) * fmpz_sgn(p->terms->zpoly->coeffs + i);
        for (size_t v = 0; v < p->ring->slots; v++) {
            VarSet *set = own > 0 ? &slopes->rising : &slopes->falling;
            if (exponents.of[v] > 0)
                *set = varset_with(*set, v);
        }
    }
}

/* In a combination that equals the goal, each monomial of a constraint is met by the goal or by
 * another constraint. This drops the constraints for which the signs alone rule that out, which
 * settles most questions without an LP. */
static Indices possible_parts(Arena *arena, const Region *region, Indices among, const Poly *goal) {
    Slopes *slopes = NEW(arena, Slopes, region->constraints.count);
    for (size_t i = 0; i < among.count; i++)
        add_slopes(&slopes[among.items[i]], region->constraints.items[among.items[i]].poly, 1);
    for (;;) {
        Slopes all = {NO_VARIABLES, NO_VARIABLES};
        if (goal)
            add_slopes(&all, goal, -1);
        for (size_t i = 0; i < among.count; i++) {
            all.rising = varset_union(all.rising, slopes[among.items[i]].rising);
            all.falling = varset_union(all.falling, slopes[among.items[i]].falling);
        }
        const VarSet both = varset_common(all.rising, all.falling);
        Indices kept = {0};
        for (size_t i = 0; i < among.count; i++) {
            const Slopes *own = &slopes[among.items[i]];
            if (varset_within(varset_union(own->rising, own->falling), both))
                LIST_PUSH(arena, &kept, among.items[i]);
        }
        if (kept.count == among.count) {
            const bool goal_is_met = !goal || varset_within(poly_variables(goal), both);
            return goal_is_met ? kept : (Indices){0};
        }
        among = kept;
    }
}

static bool is_bound(const Constraint *constraint) {
    return poly_length(constraint->body) == 1 && poly_degree(constraint->body) == 1;
}

/* The normal form of regions leaves nothing to find among bounds on single variables. */
static bool are_bounds(const Region *region, Indices among) {
    for (size_t i = 0; i < among.count; i++)
        if (!is_bound(&region->constraints.items[among.items[i]]))
            return false;
    return true;
}

static Indices all_constraints(Arena *arena, const Region *region) {
    Indices all = {0};
    for (size_t i = 0; i < region->constraints.count; i++)
        LIST_PUSH(arena, &all, i);
    return all;
}

/* An identity with a column for each of these constraints, and no goal yet. */
static Equations combination(Arena *arena, const Region *region, Indices among) {
    Equations equations = equations_new(arena, NEW(arena, Lp, 1));
    for (size_t i = 0; i < among.count; i++)
        equations_add_column(&equations, region->constraints.items[among.items[i]].poly);
    return equations;
}

/* The weights of the strict constraints, and of a last column for the constant 1, sum to 1. */
static const fmpq *refuting_weights(Arena *arena, const Region *region, Indices among) {
    Equations equations = combination(arena, region, among);
    equations_add_column(&equations, poly_integer(arena, region->constraints.items->poly->ring, 1));
    Lp *lp = equations.lp;
    const LpEntry entry = {lp->rhs.count, rational_of(arena, 1)};
    LIST_PUSH(arena, &lp->rhs, entry.value);
    for (size_t i = 0; i <= among.count; i++)
        if (i == among.count || region->constraints.items[among.items[i]].strict)
            LIST_PUSH(arena, &lp->columns.items[i].entries, entry);
    const fmpq *weights = NULL;
    return lp_solve(arena, &weights, lp) == LP_SOLVED ? weights : NULL;
}

bool farkas_refute(Arena *arena, Proof *proof, const Region *region) {
    Arena scratch = {0};
    const Indices among = possible_parts(&scratch, region, all_constraints(&scratch, region), NULL);
    const fmpq *weights =
        are_bounds(region, among) ? NULL : refuting_weights(&scratch, region, among);
    *proof = (Proof){.refutes = weights != NULL};
    for (size_t i = 0; weights && i <= among.count; i++) {
        if (fmpq_is_zero(weights + i))
            continue;
        Term term = {.weight = rational_copy(arena, weights + i)};
        if (i < among.count)
            LIST_PUSH(arena, &term.factors, among.items[i]);
        LIST_PUSH(arena, &proof->terms, term);
    }
    arena_clear(&scratch);
    return proof->refutes;
}

/* Whether a constraint is a combination of the others and of 1, with weights of at least 0. */
static bool follows(const Region *region, size_t index, Indices others) {
    Arena scratch = {0};
    const Constraint *goal = &region->constraints.items[index];
    const Indices among = possible_parts(&scratch, region, others, goal->poly);
    bool found = among.count > 0 && !(is_bound(goal) && are_bounds(region, among));
    if (found) {
        Equations equations = combination(&scratch, region, among);
        equations_add_column(&equations, poly_integer(&scratch, goal->poly->ring, 1));
        equations_set_goal(&equations, goal->poly);
        const fmpq *weights;
        found = lp_solve(&scratch, &weights, equations.lp) == LP_SOLVED;
    }
    arena_clear(&scratch);
    return found;
}

Indices farkas_essential(Arena *arena, const Region *region) {
    Indices kept = all_constraints(arena, region);
    for (size_t i = kept.count; i-- > 0;) {
        /* Constraint i is still in place i. The last one fills that place while it is tried. */
        const size_t last = kept.count - 1;
        kept.items[i] = kept.items[last];
        kept.count = last;
        if (follows(region, i, kept))
            continue;
        kept.items[last] = kept.items[i];
        kept.items[i] = i;
        kept.count = last + 1;
    }
    return kept;
}

Indices farkas_bounding(Arena *arena, const Region *region, Indices among) {
    Arena scratch = {0};
    among = possible_parts(&scratch, region, among, NULL);
    Indices used = {0};
    const fmpq *weights;
    Equations equations = combination(&scratch, region, among);
    if (among.count > 0)
        equations_set_goal(&equations,
                           poly_integer(&scratch, region->constraints.items->poly->ring, 1));
    if (among.count > 0 && lp_solve(&scratch, &weights, equations.lp) == LP_SOLVED)
        for (size_t i = 0; i < among.count; i++)
            if (!fmpq_is_zero(weights + i))
                LIST_PUSH(arena, &used, among.items[i]);
    arena_clear(&scratch);
    return used;
}
