#include "plots/trace.h"

#include "plots/quote.h"

#include <math.h>

static const double EDGE = 1e-9; /* rounding does not put a spot outside */
static const double FAR = 1e6;   /* further out than this is all the same, and keeps sums finite */

static double clamp(double value, double low, double high) {
    return fmin(fmax(value, low), high);
}

static bool is_inside(double position) {
    return position >= -EDGE && position <= 1 + EDGE;
}

/* Narrows [*enter, *leave] to the t for which from + t (to - from) is inside. */
static void narrow(double *enter, double *leave, double from, double to) {
    if (is_inside(from) && is_inside(to))
        return;
    if (from == to) {
        *leave = -1;
        return;
    }
    const double at_zero = -from / (to - from);
    const double at_one = (1 - from) / (to - from);
    *enter = fmax(*enter, fmin(at_zero, at_one));
    *leave = fmin(*leave, fmax(at_zero, at_one));
}

static Spot between(Spot from, Spot to, double t, bool joined) {
    return (Spot){.across = clamp(from.across + t * (to.across - from.across), 0, 1),
                  .up = clamp(from.up + t * (to.up - from.up), 0, 1),
                  .joined = joined};
}

/* Adds what is visible of a segment. `*drawing` says whether the trace ends at `from`. */
static void add_segment(Arena *arena, Trace *trace, bool *drawing, Spot from, Spot to) {
    double enter = 0;
    double leave = 1;
    narrow(&enter, &leave, from.across, to.across);
    narrow(&enter, &leave, from.up, to.up);
    if (enter < leave) {
        if (!*drawing)
            LIST_PUSH(arena, trace, between(from, to, enter, false));
        LIST_PUSH(arena, trace, between(from, to, leave, true));
    }
    *drawing = enter < leave && leave == 1;
}

static bool locate(Spot *spot, PlotPoint point, Axes axes) {
    if (!isfinite(point.x) || !isfinite(point.y) || (axes.x.log && point.x <= 0))
        return false;
    *spot = (Spot){.across = clamp(scale_position(axes.x, point.x), -FAR, FAR),
                   .up = clamp(scale_position(axes.y, point.y), -FAR, FAR)};
    return true;
}

static Trace trace_line(Arena *arena, const PlotCurve *curve, Axes axes) {
    Trace trace = {0};
    Spot last = {0};
    bool has_last = false;
    bool drawing = false;
    for (size_t i = 0; i < curve->points.count; i++) {
        Spot spot = {0};
        const bool located = locate(&spot, curve->points.items[i], axes);
        /* A tail is 0 just past its last cost; a bound is known to be 0 only where it says so. */
        if (located && has_last && spot.up == -FAR && curve->role != CURVE_EXACT) {
            const Spot brink = {.across = spot.across, .up = last.up};
            add_segment(arena, &trace, &drawing, last, brink);
            last = brink;
        }
        if (located && has_last)
            add_segment(arena, &trace, &drawing, last, spot);
        else
            drawing = false;
        last = spot;
        has_last = located;
    }
    return trace;
}

static Trace trace_samples(Arena *arena, const PlotCurve *curve, Axes axes) {
    Trace trace = {0};
    for (size_t i = 0; i < curve->points.count; i++) {
        const PlotPoint point = curve->points.items[i];
        Spot spot;
        if (!locate(&spot, point, axes) || !is_inside(spot.across) || spot.up > 1 + EDGE)
            continue;
        const bool has_interval = point.high > point.low;
        const double high = has_interval ? scale_position(axes.y, point.high) : spot.up;
        spot.low = clamp(has_interval ? scale_position(axes.y, point.low) : spot.up, 0, 1);
        spot.high = clamp(high, 0, 1);
        spot.across = clamp(spot.across, 0, 1);
        spot.up = is_inside(spot.up) ? clamp(spot.up, 0, 1) : -1;
        if (high >= -EDGE)
            LIST_PUSH(arena, &trace, spot);
    }
    return trace;
}

Trace trace_curve(Arena *arena, const PlotCurve *curve, Axes axes) {
    return curve->role == CURVE_SAMPLED ? trace_samples(arena, curve, axes)
                                        : trace_line(arena, curve, axes);
}

Band trace_band(Arena *arena, const PlotCurve *curve, Axes axes) {
    Band band = {0};
    PlotCurve lower = {.role = CURVE_EXACT};
    PlotCurve upper = {.role = CURVE_EXACT};
    bool has_intervals = false;
    for (size_t i = 0; curve->role != CURVE_SAMPLED && i < curve->points.count; i++) {
        const PlotPoint point = curve->points.items[i];
        has_intervals = has_intervals || point.high > 0;
        if (!has_intervals)
            continue;
        LIST_PUSH(arena, &lower.points, (PlotPoint){.x = point.x, .y = point.low});
        LIST_PUSH(arena, &upper.points, (PlotPoint){.x = point.x, .y = point.high});
        const double across = scale_position(axes.x, point.x);
        if (is_inside(across))
            LIST_PUSH(arena, &band.area,
                      (Spot){.across = clamp(across, 0, 1),
                             .low = clamp(scale_position(axes.y, point.low), 0, 1),
                             .high = clamp(scale_position(axes.y, point.high), 0, 1)});
    }
    band.lower = trace_line(arena, &lower, axes);
    band.upper = trace_line(arena, &upper, axes);
    return band;
}

Tags trace_tags(Arena *arena, const PlotPanel *panel, Axes axes, double width, double height) {
    Tags tags = {0};
    /* From the last curve back, since the highest order matters most. */
    for (size_t i = panel->curves.count; i-- > 0;) {
        const PlotCurve *curve = &panel->curves.items[i];
        const Trace trace = label_width(curve->tag) ? trace_curve(arena, curve, axes) : (Trace){0};
        if (trace.count == 0 || trace.items[trace.count - 1].up < 0)
            continue;
        Tag tag = {.curve = curve, .at = trace.items[trace.count - 1]};
        tag.in_margin = tag.at.across > 1 - width && (tag.at.up > 0 || tag.at.across > 1 - EDGE);
        if (tag.in_margin)
            tag.at.across = 1;
        bool fits = true;
        for (size_t j = 0; j < tags.count; j++)
            fits &= fabs(tags.items[j].at.across - tag.at.across) >= width ||
                    fabs(tags.items[j].at.up - tag.at.up) >= height;
        if (fits)
            LIST_PUSH(arena, &tags, tag);
    }
    return tags;
}

size_t tag_width(const PlotPanel *panel) {
    size_t widest = 0;
    for (size_t i = 0; i < panel->curves.count; i++)
        if (label_width(panel->curves.items[i].tag) > widest)
            widest = label_width(panel->curves.items[i].tag);
    return widest < TAG_WIDTH ? widest : TAG_WIDTH;
}
