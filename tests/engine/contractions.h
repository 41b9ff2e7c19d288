/* Random loops over one count, most of which shrink or grow it by a factor, and their true tails.
 * The truth is worked out from the same description as the text, with no code of the engine's. */
#ifndef TAILBOUND_TESTS_ENGINE_CONTRACTIONS_H
#define TAILBOUND_TESTS_ENGINE_CONTRACTIONS_H

#include "engine/base/text.h"

#include <stdint.h>

enum { LARGEST_INPUT = 24, LONGEST_COST = 160 };

typedef struct Contraction Contraction;

const Contraction *contraction_new(Arena *owner, uint64_t seed);

/* A program with the one input n, which may be any whole number from 2 on. */
const char *contraction_text(Arena *owner, const Contraction *contraction, int n);

/* The greatest Pr(T >= d) of any scheduler, for each d from 0 to LONGEST_COST. */
const double *contraction_tails(Arena *owner, const Contraction *contraction, int n);

#endif
