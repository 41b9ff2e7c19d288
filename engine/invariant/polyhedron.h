/* Closed convex polyhedra over one pack of variables: the adapter for PPL.
 *
 * The polynomials here are linear, in the pack's variables. Once the budget is spent, or PPL fails,
 * results mean nothing until polyhedra_begin is called again. */
#ifndef TAILBOUND_INVARIANT_POLYHEDRON_H
#define TAILBOUND_INVARIANT_POLYHEDRON_H

#include "engine/invariant/packs.h"

typedef struct {
    const Packs *packs;
    size_t pack;
    struct ppl_Polyhedron_tag *handle;
} Polyhedron;

/* The budget is in PPL's units of work, which do not depend on the machine. */
void polyhedra_begin(unsigned long budget);
bool polyhedra_failed(void);
void polyhedra_end(void);

/* One for each pack, owned by the arena: copies, or with no `source` the whole space. */
Polyhedron *polyhedra_new(Arena *arena, const Packs *packs, const Polyhedron *source);

bool polyhedron_is_empty(const Polyhedron *polyhedron);
bool polyhedron_contains(const Polyhedron *whole, const Polyhedron *part);

/* The least upper or greatest lower bound of p, or NULL. */
const fmpq *polyhedron_bound(Arena *arena, const Polyhedron *polyhedron, const Poly *p, bool upper);

/* Appends a minimal description. */
void polyhedron_describe(Arena *arena, Preds *facts, const Polyhedron *polyhedron);

/* Keeps the points where p >= 0. */
void polyhedron_cut(Polyhedron *polyhedron, const Poly *p);

/* The variable gets any value from `low` to `high`; NULL is no limit. */
void polyhedron_assign(Polyhedron *polyhedron, size_t variable, const Poly *low, const Poly *high);

/* Moves to packs that differ from its own only in their last members. New ones are unconstrained.
 */
void polyhedron_repack(Polyhedron *polyhedron, const Packs *packs);

void polyhedron_join(Polyhedron *polyhedron, const Polyhedron *other);

/* Extrapolates from `before`, which it contains, but keeps each threshold p >= 0 that holds. */
void polyhedron_widen(Polyhedron *polyhedron, const Polyhedron *before, Polys thresholds);

#endif
