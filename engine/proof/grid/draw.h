/* A draw as a function of the state and of a standard value Z.
 *
 * Z is Unif(0, 1), Exp(1) or Norm(0, v) for a continuous draw, whose law is then the same in every
 * state. A draw of integers is its own Z, but for the shift of a UnifInt with a fixed length. */
#ifndef TAILBOUND_PROOF_GRID_DRAW_H
#define TAILBOUND_PROOF_GRID_DRAW_H

#include "engine/graph/graph.h"

/* The draw is offset + scale * Z, or if it is `rooted`, offset + sqrt(scale) * Z. */
typedef struct {
    Distribution law; /* of Z; without `constants` only for a draw of integers */
    Ratio offset;
    Ratio scale;
    bool rooted;
} StandardDraw;

/* For any distribution but a Disc. */
StandardDraw draw_standardise(Arena *arena, const Ring *ring, const Distribution *law);

bool draw_is_continuous(const Distribution *law);

/* Whether the location draws from a Unif or an Exp whose scale depends on the state. */
bool draw_has_varying_scale(const Location *location);

#endif
