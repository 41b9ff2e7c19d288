/* Exact facts about the distributions of the language. */
#ifndef TAILBOUND_GRAPH_DISTRIBUTION_H
#define TAILBOUND_GRAPH_DISTRIBUTION_H

#include "engine/lang/program.h"

/* E[X^0], ..., E[X^highest]. */
fmpq *distribution_moments(Arena *arena, const Distribution *distribution, size_t highest);

/* The least closed interval that holds every value; NULL is no limit. */
void distribution_range(Arena *arena, const fmpq **low, const fmpq **high,
                        const Distribution *distribution);

bool distribution_is_integer(const Distribution *distribution);

typedef struct {
    const fmpq *value;
    const fmpq *probability; /* positive */
} Atom;

typedef LIST(Atom) Atoms;

/* All values, if there are at most `limit`; otherwise the empty list. */
Atoms distribution_atoms(Arena *arena, const Distribution *distribution, size_t limit);

/* A close upper bound on log E[exp(s X)], or NULL where that is infinite or vast. */
const fmpq *distribution_log_mgf(Arena *arena, const Distribution *distribution, const fmpq *s);

#endif
