/* The choice of a moment's formula, which answers and certificates share. */
#ifndef TAILBOUND_ANALYSIS_FORMULAS_H
#define TAILBOUND_ANALYSIS_FORMULAS_H

#include "engine/analysis/evidence.h"

/* The argument whose formula is shown for an order: the one that grows slowest, by its order and
 * then by its leading terms; among those the least at the given inputs, and then around them. NULL
 * for none, and without inputs. */
const Argument *formulas_best(Arguments arguments, size_t order);

/* That formula as text, with short coefficients unless it is exact; or NULL. */
const char *formulas_text(Arena *arena, const Evidence *evidence, size_t order);

#endif
