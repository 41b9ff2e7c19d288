/* The ranges that a panel shows. */
#ifndef TAILBOUND_PLOTS_AXES_H
#define TAILBOUND_PLOTS_AXES_H

#include "engine/base/error.h"
#include "plots/figure.h"

/* Finite, with min < max; and 0 < min if `log`. */
typedef struct {
    bool log;
    double min, max;
} Scale;

typedef struct {
    Scale x, y;
} Axes;

/* Where a value lies: 0 at min, 1 at max. Minus infinity if a log scale has no place for it. */
double scale_position(Scale scale, double value);
double scale_value(Scale scale, double position);

/* The axes of each panel, or NULL if the figure is empty or asks for an impossible range.
 * `headroom` keeps the highest curve off the top edge. */
const Axes *axes_fit(Arena *arena, const Figure *figure, bool headroom, Error *error);

#endif
