/* A figure as plain data. The caller says what each curve is; this library decides how it looks.
 * All zeros is a sensible default for every field. Strings are UTF-8, may be NULL, and are shown
 * as they are, but that an axis or a mark has a proper sign for `<=` or `>=` where it can, and that
 * a mark writes 1e-06 as the axes do. Numbers are written with printf, so LC_NUMERIC must stay "C".
 */
#ifndef TAILBOUND_PLOTS_FIGURE_H
#define TAILBOUND_PLOTS_FIGURE_H

#include "engine/base/arena.h"

#include <stdbool.h>

/* In the order of the legend. */
typedef enum {
    CURVE_BEST,       /* the best bound: bold and black */
    CURVE_MARTINGALE, /* the bound from the martingales alone: likewise */
    CURVE_FAMILY,     /* one of several to compare: a colour and a dash pattern for each label */
    CURVE_METHOD,     /* one method's bound: like a family, thinner, and may leave the picture */
    CURVE_MOMENT,     /* one moment's bound: thin and grey, and may leave the picture */
    CURVE_PREVIOUS,   /* the best bound before the last change: faint, and may leave the picture */
    CURVE_EXACT,      /* the truth: a red line, or a red band that holds it */
    CURVE_SAMPLED,    /* the truth, estimated: red points with confidence intervals */
} CurveRole;

/* A point that is not finite is a gap in its line. */
typedef struct {
    double x, y;
    double low, high; /* an interval, or both 0: a sample's bar, or else a band to shade */
} PlotPoint;

typedef struct {
    CurveRole role;
    /* For the legend, which all panels share. Curves with the same role and label look alike and
     * have one entry; a curve with no label has none. */
    const char *label;
    const char *tag; /* a few characters written at the end of the line, such as "k=3" */
    /* Of a family or a method: its place in the palette, from 1. With 0 it gets one that is free.
     */
    size_t colour;
    bool data_only;         /* it is written to CSV, but not drawn */
    LIST(PlotPoint) points; /* by increasing x; about 200 make a smooth line */
} PlotCurve;

/* By default x is linear and y is logarithmic. */
typedef enum { SCALE_DEFAULT, SCALE_LINEAR, SCALE_LOG } AxisScale;

typedef struct {
    const char *label;
    AxisScale scale;
    /* An end that is not given is chosen to fit the curves. */
    bool has_min, has_max;
    double min, max;
} PlotAxis;

/* A vertical line, such as a deadline. A range that is not given is widened to show it. */
typedef struct {
    double x;
    const char *label;
    double y; /* if above 0, the height that the label speaks of: it gets a dot, and the label is
                 near */
} PlotMark;

typedef struct {
    const char *title;
    PlotAxis x, y;
    LIST(PlotCurve) curves;
    LIST(PlotMark) marks;
} PlotPanel;

typedef struct {
    const char *title;
    LIST(PlotPanel) panels; /* row by row */
    size_t columns;         /* of panels; 0 chooses, and gives 3 for six panels */
    bool large;             /* large type and thick lines, for a projector */
    double width, height;   /* in inches, for a page; 0 chooses. A narrow figure gets small type */
} Figure;

#endif
