/* A draw with a fixed law, cut into slices as wide as a cell: slice j is [j, j + 1). */
#ifndef TAILBOUND_PROOF_GRID_SLICES_H
#define TAILBOUND_PROOF_GRID_SLICES_H

#include "engine/proof/grid/axis.h"

typedef enum {
    SLICES_SPREAD,   /* nothing more is known */
    SLICES_ATOMS,    /* the draw is an integer, so it lies at the start of its slice */
    SLICES_UNIFORM,  /* it is uniform on exactly these slices; they are not listed */
    SLICES_GEOMETRIC /* one slice is listed, next to 0; each further one away from 0
                        is like it, but `ratio` times as likely as the one before */
} SlicesKind;

typedef struct {
    double mass;
    double position;   /* the draw's mean within the slice, from -1 to 1 */
    double unevenness; /* as in density.h; 1 says nothing */
} Slice;

/* Probabilities are within `roundings`, but FAINT stands for any up to that. */
typedef struct {
    SlicesKind kind;
    slong first;
    size_t count;
    const Slice *of;
    Cells level;  /* a run of slices, counted from the first, that are all alike */
    double below; /* the other mass, which lies in the first slice or before it, */
    double above; /* and in the last or after it */
    double ratio;
    uint64_t roundings;
} Slices;

typedef struct {
    const Distribution *law; /* a standard one (draw.h) with constant arguments */
    const fmpq *factor;      /* the draw is multiplied by this, which is not 0 */
    slong least;             /* no slices are needed before this one, */
    slong most;              /* or after this */
    size_t depth;            /* nor where the tail is less than about 2^-depth */
    bool listed;             /* only SPREAD and ATOMS will do */
} Slicing;

/* False if the slices are too many or too thin. Nothing is then left in the arena, and `count` is
 * at least the number of slices that were cut in vain. */
bool slices_cut(Arena *arena, Slices *slices, Slicing slicing);

#endif
