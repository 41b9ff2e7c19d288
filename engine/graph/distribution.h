/* Exact facts about the distributions of the language. */
#ifndef TAILBOUND_GRAPH_DISTRIBUTION_H
#define TAILBOUND_GRAPH_DISTRIBUTION_H

#include "engine/lang/law.h"

/* The value of a ratio at a state where its denominator is not 0. */
fmpq *ratio_evaluate(Arena *arena, Ratio ratio, const fmpq *point);

/* The distribution at a state that meets its requirements. The result has `constants`, and is a
 * Disc where only one value is left, as for Binomial(0, p). */
const Distribution *distribution_at(Arena *arena, const Distribution *distribution,
                                    const fmpq *point);

/* The variables in its arguments. */
VarSet distribution_reads(const Distribution *distribution);

/* E[X^0], ..., E[X^highest], for constant arguments. */
fmpq *distribution_moments(Arena *arena, const Distribution *distribution, size_t highest);

/* For any arguments, the polynomials M_0, ..., M_highest with E[X^k] = M_k / (d_1 * ... * d_k),
 * where d_j is distribution_divisor. */
const Poly *const *distribution_scaled_moments(Arena *arena, const Distribution *distribution,
                                               size_t highest);

/* That d_j, for j >= 1. It is 1 or not constant. The requirements make it positive, but for a
 * Hypergeometric, where it is items - j + 1: that takes at least j items. */
const Poly *distribution_divisor(Arena *arena, const Distribution *distribution, size_t j);

/* Whether the divisors are not 1. */
bool distribution_divides(const Distribution *distribution);

/* A closed interval that holds every value at every state; NULL is no limit. For constant
 * arguments it is the least one. */
void distribution_range(Arena *arena, const fmpq **low, const fmpq **high,
                        const Distribution *distribution);

/* That `value` lies between the least and the greatest value, as a predicate on the state too. */
const Pred *distribution_support(Arena *arena, const Distribution *distribution, const Poly *value);

bool distribution_is_integer(const Distribution *distribution);

typedef struct {
    const fmpq *value;
    const fmpq *probability; /* positive */
} Atom;

typedef LIST(Atom) Atoms;

/* All values, if the arguments are constant and there are at most `limit`; otherwise none. */
Atoms distribution_atoms(Arena *arena, const Distribution *distribution, size_t limit);

/* A close upper bound on log E[exp(s X)], or NULL where that is infinite or vast, or an
 * argument is not constant. */
const fmpq *distribution_log_mgf(Arena *arena, const Distribution *distribution, const fmpq *s);

#endif
