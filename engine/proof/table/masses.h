/* The probabilities of a draw of integers, as doubles with a known error. */
#ifndef TAILBOUND_PROOF_TABLE_MASSES_H
#define TAILBOUND_PROOF_TABLE_MASSES_H

#include "engine/algebra/roundings.h"
#include "engine/lang/program.h"

enum {
    MAX_DEPTH = 900,
    WHOLE_RANGE = 4096 /* a draw with no more values than this is never cut */
};

/* Each number is within `roundings` of a positive probability (algebra/roundings.h), except that
 * FAINT stands for any positive probability up to that. */
typedef struct {
    int64_t first; /* the least value that is listed */
    size_t count;
    const double *of; /* Pr(X = first + i) */
    double below;     /* Pr(X < first); 0 if there is no such value */
    double above;     /* Pr(X >= first + count); likewise */
    uint64_t roundings;
} Masses;

/* For a UnifInt, Binomial, Geom, Poisson or Hypergeometric with `constants`. The list ends where a
 * value is 2^-depth times as likely as the likeliest. False for any other draw, for more than
 * `limit` values, and for arguments too large or too small for doubles. */
bool masses_find(Arena *arena, Masses *masses, const Distribution *law, size_t depth, size_t limit);

#endif
