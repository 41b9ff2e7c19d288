#include "engine/synth/level.h"

Martingale level_base(const Level *below, const Templates *templates, Direction direction) {
    return below ? below->martingale
                 : (Martingale){.obligations = templates->obligations, .direction = direction};
}

const Level *level_new(Arena *arena, Level level) {
    level.tight = !level.below || level.below->tight;
    for (size_t i = 0; i < level.proofs.count; i++)
        level.tight &= level.martingale.obligations->cases.items[i].leaves.count == 0 ||
                       level.proofs.items[i].refutes || level.proofs.items[i].terms.count == 0;
    return arena_copy(arena, &level, 1, sizeof level);
}

const Level *level_at(const Level *level, size_t order) {
    while (level && level->martingale.order > order)
        level = level->below;
    return level;
}

Component level_eta(const Level *level) {
    return level->martingale.rows[level->martingale.order - 1];
}

fmpq *level_bound(Arena *arena, const Level *level) {
    return martingale_bound(arena, &level->martingale, level->martingale.order);
}

size_t level_degree(const Level *level) {
    const Placement *placement = &level->templates->obligations->placement;
    size_t degree = level->degree;
    for (size_t l = 0; l < placement->graph->locations.count; l++)
        if (placement->templated[l] && !varset_is_empty(placement->split[l]))
            degree = FLINT_MAX(degree, poly_degree(level_eta(level)[l]));
    return degree;
}
