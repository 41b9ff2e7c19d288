/* The real axes whose cells should have one width, since steps copy them into each other. Where the
 * program's constants are multiples of that width, such steps move whole cells, and guards fall on
 * edges: nothing is lost at either. */
#ifndef TAILBOUND_GRID_FAMILIES_H
#define TAILBOUND_GRID_FAMILIES_H

#include "engine/grid/coordinates.h"

typedef LIST(const fmpq *) Constants;

typedef struct {
    Constants constants;   /* that are best on an edge, the most important first */
    const fmpq *threshold; /* the first of those that comes from a guard; or NULL */
    bool drawn;            /* it holds some station's draw */
    bool multiplied;       /* a step multiplies it, and adds nothing */
    int closed_below;      /* how many more guards want the low edge in a cell than the high one */
} Family;

/* A coordinate times its scale is in the family's units. */
typedef struct {
    size_t family;
    const fmpq *scale; /* NULL on a lattice */
} Member;

typedef struct {
    LIST(Family) all;
    Member (*members)[GRID_MAX_AXES]; /* for each station */
} Families;

Families families_find(Arena *arena, const GridDraft *draft);

/* A short rational near the wish, which divides as many of the family's constants as it can. */
const fmpq *family_width(Arena *arena, const Family *family, double wish);

#endif
