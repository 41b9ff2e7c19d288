#include "engine/solver/prover.h"

#include "engine/solver/farkas.h"
#include "engine/solver/form.h"

/* A system of one requirement, in at most one unknown. */
static Solution solve_one(Arena *arena, Domain *domain, const Poly *goal, const Poly *objective,
                          Csdp *csdp) {
    Requirement requirement = {.domain = domain, .goal = goal};
    const System system = {
        .unknowns = 1, .requirements = {&requirement, 1, 1}, .objective = objective};
    return system_solve(arena, &system, csdp);
}

static const Poly *the_unknown(Arena *arena, const Ring *ring) {
    const Poly *one = poly_integer(arena, ring, 1);
    return form_new(arena, ring, (Polys){&one, 1, 1}, 0);
}

const fmpq *prover_maximum(Arena *arena, Proof *proof, Domain *domain, const Poly *p, Csdp *csdp) {
    if (poly_is_constant(p) || domain->refutation.refutes) {
        *proof = domain->refutation;
        return poly_constant_term(arena, p);
    }
    const Poly *unknown = the_unknown(arena, p->ring);
    const Solution solution = solve_one(arena, domain, poly_sub(arena, unknown, p), unknown, csdp);
    if (solution.status != LP_SOLVED)
        return NULL;
    *proof = solution.proofs.items[0];
    return solution.values;
}

/* Adds a constraint g and the margin to a proof of -g - margin >= 0, so that it sums to 0. */
static void close_refutation(Arena *arena, Proof *proof, size_t index, const fmpq *margin) {
    Term own = {.weight = rational_of(arena, 1)};
    LIST_PUSH(arena, &own.factors, index);
    LIST_PUSH(arena, &proof->terms, own);
    LIST_PUSH(arena, &proof->terms, (Term){.weight = margin});
    proof->refutes = true;
}

/* If the other constraints keep the last one below 0, or at most 0 where it is strict, then that
 * proof, the constraint and the margin sum to 0. */
static bool refute_last(Arena *arena, Proof *proof, const Region *region, Csdp *csdp) {
    const size_t index = region->constraints.count - 1;
    const Constraint *last = &region->constraints.items[index];
    Region others = *region;
    others.constraints.count--;
    Domain domain = {.arena = arena, .region = &others};
    const fmpq *most = prover_maximum(arena, proof, &domain, last->poly, csdp);
    const bool excluded = most && (last->strict ? fmpq_sgn(most) <= 0 : fmpq_sgn(most) < 0);
    if (!excluded)
        return false;
    close_refutation(arena, proof, index, rational_neg(arena, most));
    return true;
}

/* If -g >= 0 on the whole region for a strict constraint g, then that proof and g sum to 0. For a
 * weak one the goal needs a margin, and -g - 1 will do, since any refutation can be scaled. */
static bool refute_with_all(Arena *arena, Proof *proof, const Region *region, size_t index,
                            Csdp *csdp) {
    const Constraint *constraint = &region->constraints.items[index];
    const Ring *ring = constraint->poly->ring;
    const fmpq *margin = rational_of(arena, constraint->strict ? 0 : 1);
    Domain domain = {.arena = arena, .region = region, .pruned = true};
    for (size_t i = 0; i < region->constraints.count; i++)
        LIST_PUSH(arena, &domain.essential, i);
    const Solution solution =
        solve_one(arena, &domain, poly_minus(arena, poly_neg(arena, constraint->poly), margin),
                  poly_zero(arena, ring), csdp);
    if (solution.status != LP_SOLVED)
        return false;
    *proof = solution.proofs.items[0];
    close_refutation(arena, proof, index, margin);
    return true;
}

bool prover_refute(Arena *arena, Proof *proof, const Region *region, Csdp *csdp) {
    if (farkas_refute(arena, proof, region))
        return true;
    size_t curved = SIZE_MAX;
    for (size_t i = 0; i < region->constraints.count; i++)
        if (poly_degree(region->constraints.items[i].poly) > 1)
            curved = i;
    if (curved == SIZE_MAX)
        return false;
    Arena scratch = {0};
    Proof found;
    const bool refuted = refute_with_all(&scratch, &found, region, curved, NULL) ||
                         (csdp && (refute_last(&scratch, &found, region, csdp) ||
                                   refute_with_all(&scratch, &found, region, curved, csdp)));
    if (refuted)
        *proof = proof_copy(arena, &found);
    arena_clear(&scratch);
    return refuted;
}
