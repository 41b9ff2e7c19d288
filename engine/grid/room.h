/* How far apart the two sides of a grid are, for what is asked. */
#ifndef TAILBOUND_GRID_ROOM_H
#define TAILBOUND_GRID_ROOM_H

#include "engine/checker/grid.h"

typedef enum { AIM_MOMENTS, AIM_TAIL, AIM_DEADLINE } AimKind;

typedef struct {
    AimKind kind;
    size_t order;         /* MOMENTS */
    const fmpq *deadline; /* TAIL */
    double probability;   /* DEADLINE; otherwise no smaller tail matters */
    double tolerance;     /* the room that is good enough */
} GridAim;

typedef struct {
    double room;     /* the logarithm of a ratio of costs; infinite if a side says nothing yet */
    bool settled;    /* the answer itself cannot improve */
    bool bounded;    /* there is an upper bound on all that is asked */
    bool leaks;      /* the upper side has levelled off, as it does when runs leave the grid */
    double log_tail; /* of the lower side where the room was measured */
    double outlook;  /* about where the upper side would get to the probability */
    double early;    /* the first deadline at which the lower side is at most the probability, */
    double late;     /* and the upper side; either may be infinite */
} Room;

Room room_of(const CheckedGrid *grid, const GridAim *aim);

#endif
