/* The levels of a martingale as the search has them, with how each was found. They prove nothing
 * until the checker has accepted them. */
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

/* The martingale that ends with `below`; or if that is NULL, the one of order 0. */
Martingale level_base(const Level *below, const Templates *templates, Direction direction);

/* A copy with `tight` set. */
const Level *level_new(Arena *arena, Level level);

/* The level of an order up to its own. */
const Level *level_at(const Level *level, size_t order);

/* The degree to show for it. A polynomial for each value of some integers is one polynomial in all
 * the variables, whose degree may be higher than that of the templates. */
size_t level_degree(const Level *level);

Component level_eta(const Level *level);
fmpq *level_bound(Arena *arena, const Level *level);

#endif
