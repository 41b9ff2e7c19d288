/* The labels of marks: their notation, and where they stand clear of the curves. */
#ifndef TAILBOUND_PLOTS_MARKS_H
#define TAILBOUND_PLOTS_MARKS_H

#include "plots/ticks.h"

/* The label with each number such as 1e-06 written as the axes write it. In TeX the rest is quoted.
 * Under NOTATION_ENHANCED the result is for gnuplot's enhanced mode; it is NULL if the label has a
 * character that the mode would read as markup. */
const char *mark_label(Arena *arena, const char *label, Notation notation);

typedef struct {
    bool shown;    /* the mark lies within the axes */
    bool on_right; /* of its line */
    double across; /* of the line, from 0 to 1 */
    double up;     /* of the label's middle */
    bool dotted;   /* the mark has a height, and that lies within the axes */
    double dot;    /* that height, like `up` */
} MarkPlace;

/* A place for each mark of a panel whose axes span `letters` characters and `lines` lines. */
const MarkPlace *marks_place(Arena *arena, const PlotPanel *panel, Axes axes, double letters,
                             double lines);

#endif
