/* Checked levels of a martingale, with how each was found. */
#ifndef TAILBOUND_SYNTH_LEVEL_H
#define TAILBOUND_SYNTH_LEVEL_H

#include "engine/proof/martingale.h"
#include "engine/synth/templates.h"

typedef struct Level {
    const struct Level *below; /* NULL at order 1 */
    Templates *templates;
    Martingale martingale;
    Proofs proofs; /* of the top level */
    size_t degree; /* of its templates */
    bool by_csdp;
    bool tight; /* it and all below it meet their conditions with equality */
} Level;

/* The martingale that a level above `below`, which may be NULL, is raised on. */
Martingale level_base(const Level *below, const Templates *templates, Direction direction);

/* Sets `tight` and returns a copy, if the checker accepts the top level; otherwise NULL. */
const Level *level_checked(Arena *arena, Level level);

/* The level of an order up to its own. */
const Level *level_at(const Level *level, size_t order);

Component level_eta(const Level *level);
fmpq *level_bound(Arena *arena, const Level *level);

#endif
