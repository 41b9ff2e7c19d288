#include "engine/synth/rung.h"

Tower rung_base(const Rung *below, const Scaffold *scaffold, Direction direction) {
    return below ? below->tower : (Tower){.plan = scaffold->plan, .direction = direction};
}

const Rung *rung_checked(Arena *arena, Rung rung) {
    Error ignored;
    if (!tower_check(&rung.tower, rung.proofs, &ignored))
        return NULL;
    rung.tight = !rung.below || rung.below->tight;
    for (size_t i = 0; i < rung.proofs.count; i++)
        rung.tight &= rung.tower.plan->cases.items[i].leaves.count == 0 ||
                      rung.proofs.items[i].refutes || rung.proofs.items[i].terms.count == 0;
    return arena_copy(arena, &rung, 1, sizeof rung);
}

const Rung *rung_at(const Rung *rung, size_t order) {
    while (rung && rung->tower.order > order)
        rung = rung->below;
    return rung;
}

Row rung_eta(const Rung *rung) {
    return rung->tower.rows[rung->tower.order - 1];
}

fmpq *rung_bound(Arena *arena, const Rung *rung) {
    return tower_bound(arena, &rung->tower, rung->tower.order);
}
