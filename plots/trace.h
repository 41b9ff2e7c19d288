/* The part of a curve that lies within the axes. */
#ifndef TAILBOUND_PLOTS_TRACE_H
#define TAILBOUND_PLOTS_TRACE_H

#include "plots/axes.h"

/* A place within the axes: both coordinates run from 0 to 1. */
typedef struct {
    double across, up;
    double low, high; /* the ends of an interval, measured like `up` */
    bool joined;      /* to the spot before, by a line */
} Spot;

typedef LIST(Spot) Trace;

/* Lines are cut at the frame. A line to a zero on a log axis keeps its height until it gets there
 * and then drops out of the frame, so that it never shows a bound lower than it is. A sample below
 * the frame whose interval reaches into it has `up` < 0. */
Trace trace_curve(Arena *arena, const PlotCurve *curve, Axes axes);

/* The intervals of a curve that is a line. Each trace is empty if it has none. */
typedef struct {
    Trace area; /* `low` and `high` at each place across */
    Trace lower, upper;
} Band;

Band trace_band(Arena *arena, const PlotCurve *curve, Axes axes);

typedef struct {
    const PlotCurve *curve;
    Spot at;
    bool in_margin; /* the line ends at the right edge, so the tag goes beyond it */
} Tag;

typedef LIST(Tag) Tags;

/* The tags of the panel that fit without touching, if each takes that share of the frame. */
Tags trace_tags(Arena *arena, const PlotPanel *panel, Axes axes, double width, double height);

/* The width of the panel's widest tag, in characters; at most TAG_WIDTH. */
size_t tag_width(const PlotPanel *panel);
enum { TAG_WIDTH = 12 };

#endif
