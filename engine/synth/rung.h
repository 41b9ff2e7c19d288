/* Checked levels of a martingale, with how each was found. */
#ifndef TAILBOUND_SYNTH_RUNG_H
#define TAILBOUND_SYNTH_RUNG_H

#include "engine/proof/tower.h"
#include "engine/synth/scaffold.h"

typedef struct Rung {
    const struct Rung *below; /* NULL at order 1 */
    Scaffold *scaffold;
    Tower tower;
    Proofs proofs; /* of the top level */
    size_t degree; /* of its templates */
    bool by_csdp;
    bool tight; /* it and all below it meet their conditions with equality */
} Rung;

/* The tower that a level above `below`, which may be NULL, is raised on. */
Tower rung_base(const Rung *below, const Scaffold *scaffold, Direction direction);

/* Sets `tight` and returns a copy, if the checker accepts the top level; otherwise NULL. */
const Rung *rung_checked(Arena *arena, Rung rung);

/* The rung of an order up to its own. */
const Rung *rung_at(const Rung *rung, size_t order);

Row rung_eta(const Rung *rung);
fmpq *rung_bound(Arena *arena, const Rung *rung);

#endif
