#include "plots/axes.h"

#include <math.h>

static const double TINY = 1e-305, HUGE_END = 1e305; /* leave gnuplot room to compute */
static const double NARROWEST = 1e-12;               /* of a range, relative to its ends */
static const double MARGIN = 0.04;                   /* of a range, to keep a line off its edge */
static const double NEARLY_ZERO = 1e-280, DEEPEST_DROP = 1e-12;

double scale_position(Scale scale, double value) {
    if (!scale.log)
        return (value - scale.min) / (scale.max - scale.min);
    if (value <= 0)
        return -INFINITY;
    return (log10(value) - log10(scale.min)) / (log10(scale.max) - log10(scale.min));
}

double scale_value(Scale scale, double position) {
    if (!scale.log)
        return scale.min + position * (scale.max - scale.min);
    return pow(10, log10(scale.min) + position * (log10(scale.max) - log10(scale.min)));
}

/* While values are gathered, a scale is their hull, and min > max means that there are none. */
static Scale no_values(bool log) {
    return (Scale){log, INFINITY, -INFINITY};
}

static bool has_values(Scale hull) {
    return hull.min <= hull.max;
}

static double representable(bool log, double value) {
    return fmin(fmax(value, log ? TINY : -HUGE_END), HUGE_END);
}

static void gather(Scale *hull, double value) {
    if (!isfinite(value) || (hull->log && value <= 0))
        return;
    hull->min = fmin(hull->min, representable(hull->log, value));
    hull->max = fmax(hull->max, representable(hull->log, value));
}

static bool is_wide(Scale scale) {
    return scale.max - scale.min > fmax(NARROWEST * fmax(fabs(scale.min), fabs(scale.max)), TINY);
}

/* A value some way above (+1) or below (-1). */
static double beyond(bool log, double value, int direction) {
    const double step = fabs(value) > 100 * TINY ? fabs(value) / 2 : 1;
    return representable(log, log ? value * pow(10, direction) : value + direction * step);
}

/* Lays the ends that the axis gives over those that fit the curves. */
static bool settle(Scale *scale, const PlotAxis *axis, char name, Error *error) {
    if ((axis->has_min && !isfinite(axis->min)) || (axis->has_max && !isfinite(axis->max)))
        return FAIL(error, NOWHERE, "the ends of the %c range must be finite", name);
    if (scale->log && ((axis->has_min && axis->min <= 0) || (axis->has_max && axis->max <= 0)))
        return FAIL(error, NOWHERE,
                    "a log axis cannot reach 0: give a positive %c range, or make the axis linear",
                    name);
    if (!has_values(*scale))
        *scale = (Scale){scale->log, scale->log ? 0.1 : 0, 1};
    scale->min = representable(scale->log, axis->has_min ? axis->min : scale->min);
    scale->max = representable(scale->log, axis->has_max ? axis->max : scale->max);
    if (!is_wide(*scale)) {
        const double anchor = axis->has_max ? scale->max : scale->min;
        if (!axis->has_min)
            scale->min = beyond(scale->log, anchor, -1);
        if (!axis->has_max)
            scale->max = beyond(scale->log, anchor, +1);
    }
    return is_wide(*scale) ||
           FAIL(error, NOWHERE,
                "the %c range from %.15g to %.15g is empty or too narrow: give the lower end first",
                name, scale->min, scale->max);
}

static Scale fit_x(const PlotPanel *panel) {
    Scale hull = no_values(panel->x.scale == SCALE_LOG);
    Scale previous = hull;
    for (size_t i = 0; i < panel->curves.count; i++) {
        const PlotCurve *curve = &panel->curves.items[i];
        for (size_t j = 0; j < curve->points.count; j++)
            gather(curve->role == CURVE_PREVIOUS ? &previous : &hull, curve->points.items[j].x);
    }
    if (!has_values(hull))
        hull = previous;
    if (!hull.log && is_wide(hull) && hull.min > 0 && hull.min < MARGIN * hull.max)
        hull.min = 0;
    for (size_t i = 0; i < panel->marks.count; i++) {
        const double x = panel->marks.items[i].x;
        gather(&hull, x);
        if (is_wide(hull) && scale_position(hull, x) >= 1)
            gather(&hull, scale_value(hull, 1 + MARGIN));
    }
    return hull;
}

/* The hull of a curve's values over `x`, or of the upper ends of its band.
 *
 * A tail that drops to 0 passes every small number on its way, and so does a bound on it, which may
 * also stop at the least number that it can compute. On a log axis such a curve counts only down to
 * DEEPEST_DROP times its greatest value. */
static Scale curve_values(const PlotCurve *curve, Scale x, bool log, bool of_band) {
    Scale hull = no_values(log);
    Scale before_drop = hull;
    bool drops = false;
    for (size_t i = 0; i < curve->points.count; i++) {
        const PlotPoint point = curve->points.items[i];
        if (point.x < x.min || point.x > x.max)
            continue;
        const double value = of_band ? point.high : point.y;
        drops = drops || (value < NEARLY_ZERO && has_values(hull));
        gather(&hull, value);
        if (curve->role == CURVE_SAMPLED)
            gather(&hull, point.high);
        if (value >= DEEPEST_DROP * hull.max)
            gather(&before_drop, value);
    }
    if (!log || !drops || curve->role == CURVE_SAMPLED)
        return hull;
    return (Scale){log, before_drop.min, hull.max};
}

/* The hull of the values, over `x`, of the curves whose role is in the set, and with `bands` of
 * every band. *weakest is raised to the least value of each. */
static Scale y_values(double *weakest, const PlotPanel *panel, Scale x, unsigned roles,
                      bool bands) {
    Scale hull = no_values(panel->y.scale != SCALE_LINEAR);
    for (size_t i = 0; i < panel->curves.count; i++) {
        const PlotCurve *curve = &panel->curves.items[i];
        const bool in_set = roles & 1U << curve->role;
        const Scale own = curve_values(curve, x, hull.log, !in_set);
        if (!(in_set || bands) || !has_values(own))
            continue;
        gather(&hull, own.min);
        gather(&hull, own.max);
        *weakest = fmax(*weakest, own.min);
    }
    return hull;
}

static Scale fit_y(const PlotPanel *panel, Scale x, bool headroom) {
    const unsigned bounds = 1U << CURVE_BEST | 1U << CURVE_MARTINGALE | 1U << CURVE_FAMILY;
    const unsigned truths = 1U << CURVE_EXACT | 1U << CURVE_SAMPLED;
    double weakest = 0;
    Scale hull = y_values(&weakest, panel, x, bounds, false);
    if (hull.log && has_values(hull)) /* a steep curve must not flatten the others */
        hull.min = fmax(hull.min, fmin(weakest * 1e-3, hull.max * 1e-12));
    const Scale truth = y_values(&weakest, panel, x, truths, true);
    if (!has_values(hull)) {
        hull = y_values(&weakest, panel, x, ~0U, false);
    } else if (has_values(truth)) {
        /* The truth can fall far faster than a bound. It may double the decades shown, or bring
         * them to eight, but no more. */
        const double lowest =
            hull.log ? fmin(hull.min * fmin(hull.min / hull.max, 1e-3), hull.max * 1e-8)
                     : -INFINITY;
        gather(&hull, fmax(truth.min, lowest));
        gather(&hull, truth.max);
    }
    if (!has_values(hull))
        return hull;
    if (hull.log) {
        const double top = ceil(log10(hull.max) - 1e-9);
        /* No decade is added for a line that only just enters it. */
        const double bottom = floor(log10(hull.min) + 0.1);
        hull.min = fmin(hull.min, pow(10, fmin(bottom, top - 1)));
        hull.max = pow(10, top);
    } else {
        hull.min = fmin(hull.min, 0);
    }
    if (!headroom)
        return hull;
    if (panel->y.has_min && (panel->y.min > 0 || !hull.log) && panel->y.min < hull.max)
        hull.min = panel->y.min;
    hull.max = scale_value(hull, 1 + MARGIN);
    return hull;
}

const Axes *axes_fit(Arena *arena, const Figure *figure, bool headroom, Error *error) {
    Axes *axes = NEW(arena, Axes, figure->panels.count);
    bool has_points = false;
    for (size_t i = 0; i < figure->panels.count; i++) {
        const PlotPanel *panel = &figure->panels.items[i];
        axes[i].x = fit_x(panel);
        has_points |= has_values(axes[i].x);
        if (!settle(&axes[i].x, &panel->x, 'x', error))
            return NULL;
        axes[i].y = fit_y(panel, axes[i].x, headroom);
        if (!settle(&axes[i].y, &panel->y, 'y', error))
            return NULL;
    }
    if (!has_points)
        error_set(error, NOWHERE, "there is no curve to plot");
    return has_points ? axes : NULL;
}
