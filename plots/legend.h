/* How each curve looks, and the legend that says so. */
#ifndef TAILBOUND_PLOTS_LEGEND_H
#define TAILBOUND_PLOTS_LEGEND_H

#include "plots/figure.h"

/* No two looks differ in colour alone. */
typedef struct {
    const char *colour; /* #rrggbb */
    const char *dashes; /* a gnuplot dashtype */
    double width;       /* of the line, in pixels at 96 to the inch */
    char glyph;         /* what the line is made of in a text plot */
    const char *ansi;   /* its colour there, readable on dark and light: the n of ESC [ n m */
    int point;          /* gnuplot's point type, for a sampled curve */
} Look;

typedef struct {
    CurveRole role;
    const char *label; /* "" is not shown */
    Look look;
} LegendEntry;

/* An entry for each role and label in the figure, in the order of the roles. */
typedef LIST(LegendEntry) Legend;

Legend legend_of(Arena *arena, const Figure *figure);

/* The curve must be one of the figure's. */
Look legend_look(const Legend *legend, const PlotCurve *curve);

/* The panel's curves in the order to draw them: those that matter most come last, on top. A
 * method lies on the best bound, to show where it wins, and so does the truth, to show where the
 * bound meets it. */
const PlotCurve **curves_back_to_front(Arena *arena, const PlotPanel *panel);

#endif
