#include "engine/proof/identity.h"

#include <stdlib.h>

static bool is_valid(const Term *term, const Region *region) {
    for (size_t i = 0; i < term->factors.count; i++)
        if (term->factors.items[i] >= region->constraints.count)
            return false;
    return fmpq_sgn(term->weight) >= 0;
}

static bool is_positive(const Term *term, const Region *region) {
    for (size_t i = 0; i < term->factors.count; i++)
        if (!region->constraints.items[term->factors.items[i]].strict)
            return false;
    return !term->square && fmpq_sgn(term->weight) > 0;
}

static int by_factors(const void *left, const void *right) {
    const Indices a = ((const Term *)left)->factors;
    const Indices b = ((const Term *)right)->factors;
    for (size_t i = 0; i < a.count && i < b.count; i++)
        if (a.items[i] != b.items[i])
            return a.items[i] < b.items[i] ? -1 : 1;
    return (a.count > b.count) - (a.count < b.count);
}

/* The sum of sorted terms that share their first `depth` factors, without those: Horner's rule. */
static const Poly *sum_terms(Arena *arena, const Ring *ring, const Region *region,
                             const Term *terms, size_t count, size_t depth) {
    Poly *sum = poly_zero(arena, ring);
    for (size_t i = 0, end = 1; i < count; i = end++) {
        const Term *term = &terms[i];
        Arena scratch = {0};
        if (term->factors.count == depth) {
            poly_add_scaled(sum, term->weight,
                            term->square ? poly_mul(&scratch, term->square, term->square)
                                         : poly_integer(&scratch, ring, 1));
        } else {
            const size_t factor = term->factors.items[depth];
            while (end < count && terms[end].factors.items[depth] == factor)
                end++;
            const Poly *rest = sum_terms(&scratch, ring, region, term, end - i, depth + 1);
            poly_add_scaled(sum, rational_of(&scratch, 1),
                            poly_mul(&scratch, rest, region->constraints.items[factor].poly));
        }
        arena_clear(&scratch);
    }
    return sum;
}

bool proof_holds(const Proof *proof, const Region *region, const Poly *goal) {
    bool positive = false;
    for (size_t i = 0; i < proof->terms.count; i++) {
        if (!is_valid(&proof->terms.items[i], region))
            return false;
        positive |= is_positive(&proof->terms.items[i], region);
    }
    if (proof->refutes ? !positive || region->constraints.count == 0 : !goal)
        return false;
    Arena scratch = {0};
    Term *terms = arena_copy(&scratch, proof->terms.items, proof->terms.count, sizeof *terms);
    qsort(terms, proof->terms.count, sizeof *terms, by_factors);
    const Ring *ring = proof->refutes ? region->constraints.items[0].poly->ring : goal->ring;
    const Poly *sum = sum_terms(&scratch, ring, region, terms, proof->terms.count, 0);
    const bool holds = proof->refutes ? poly_is_zero(sum) : poly_equal(sum, goal);
    arena_clear(&scratch);
    return holds;
}

Proof proof_copy(Arena *arena, const Proof *proof) {
    Proof copy = {.refutes = proof->refutes};
    for (size_t i = 0; i < proof->terms.count; i++) {
        const Term *term = &proof->terms.items[i];
        const size_t count = term->factors.count;
        LIST_PUSH(
            arena, &copy.terms,
            (Term){rational_copy(arena, term->weight),
                   term->square ? poly_copy(arena, term->square) : NULL,
                   {arena_copy(arena, term->factors.items, count, sizeof(size_t)), count, 0}});
    }
    return copy;
}
