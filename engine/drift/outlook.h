/* A glance at the program's text, to tell whether a drift function is worth seeking. It takes no
 * solver, so a program that only adds to its variables pays nothing for this method. */
#ifndef TAILBOUND_DRIFT_OUTLOOK_H
#define TAILBOUND_DRIFT_OUTLOOK_H

#include "engine/graph/graph.h"

typedef struct {
    bool multiplies; /* a loop scales or resets a variable that it depends on */
    bool contracts;  /* that, or a loop's chances depend on its state, or chance alone ends it */
    bool confined;   /* a loop ends at the edges of a region, as a walk between two barriers does */
    VarSet rates;    /* the inputs that are never assigned, and that a loop's steps depend on */
    size_t bits;     /* of the longest number in the loops, or of an input's value */
} Outlook;

Outlook outlook_of(const Graph *graph);

/* The variables that a loop changes, and carries from round to round. */
VarSet loop_state(const Graph *graph, size_t head);

#endif
