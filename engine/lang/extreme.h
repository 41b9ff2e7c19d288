/* Minima and maxima of polynomials, as trees. Private to lang/.
 *
 * Sums, constant factors and comparisons all move into the leaves, so `abs(x - 1) < 5` becomes
 * `x - 1 < 5 and 1 - x < 5`, and can stand in an annotation too. */
#ifndef TAILBOUND_LANG_EXTREME_H
#define TAILBOUND_LANG_EXTREME_H

#include "engine/lang/value.h"

const Extreme *extreme_leaf(Arena *arena, const Poly *p);

/* max(a, b) or min(a, b). It is a leaf where a and b are leaves that differ by a constant. */
const Extreme *extreme_join(Arena *arena, bool greatest, const Extreme *a, const Extreme *b);

const Extreme *extreme_add(Arena *arena, const Extreme *a, const Extreme *b);
const Extreme *extreme_scale(Arena *arena, const Extreme *tree, const fmpq *factor);

/* Compares the tree with 0, like pred_compare. */
const Pred *extreme_compare(Arena *arena, PredKind kind, const Extreme *tree);

const char *extreme_text(Arena *arena, const Extreme *tree, const char *const *names);

#endif
