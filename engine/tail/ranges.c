#include "engine/tail/ranges.h"

#include "engine/solver/prover.h"

static const fmpq *maximum(Arena *arena, Proof *proof, Domain *domain, const Poly *p, Csdp *csdp) {
    const fmpq *most = prover_maximum(arena, proof, domain, p, NULL);
    return most || !csdp ? most : prover_maximum(arena, proof, domain, p, csdp);
}

static bool find_range(Arena *arena, Outcome *outcome, Csdp *csdp) {
    Domain domain = {.arena = arena, .region = outcome->region};
    Range *range = &outcome->range;
    range->high = maximum(arena, &range->high_proof, &domain, outcome->difference, csdp);
    if (!range->high)
        return false;
    const fmpq *depth =
        maximum(arena, &range->low_proof, &domain, poly_neg(arena, outcome->difference), csdp);
    range->low = depth ? rational_neg(arena, depth) : NULL;
    return true;
}

const Differences *ranges_find(Arena *arena, const Martingale *martingale, Proofs proofs,
                               Csdp *csdp) {
    Differences *differences = NEW(arena, Differences, 1);
    if (!differences_build(arena, differences, martingale, proofs))
        return NULL;
    for (size_t m = 0; m < differences->moves.count; m++) {
        const Move *move = &differences->moves.items[m];
        for (size_t o = 0; o < move->outcomes.count; o++)
            if (!find_range(arena, &move->outcomes.items[o], csdp))
                return NULL;
    }
    Error ignored;
    return differences_check(differences, &ignored) ? differences : NULL;
}
