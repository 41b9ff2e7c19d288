/* Distributions whose arguments are known numbers. */
#ifndef TAILBOUND_LANG_LAW_H
#define TAILBOUND_LANG_LAW_H

#include "engine/lang/program.h"

/* Its value, or NULL where it depends on the state. */
const fmpq *ratio_constant(Arena *arena, Ratio ratio);

/* The distribution with these valid arguments, or a Disc where they leave just one value. */
Distribution law_of_constants(Arena *arena, const Ring *ring, DistributionKind kind,
                              const fmpq *const *values, size_t count);

/* Bernoulli(p), for 0 <= p <= 1. */
Distribution law_of_coin(Arena *arena, const Ring *ring, const fmpq *p);

/* The least value of Hypergeometric(items, marked, drawn): max(0, marked + drawn - items). */
const fmpq *law_least_marked(Arena *arena, const fmpq *const *values);

#endif
