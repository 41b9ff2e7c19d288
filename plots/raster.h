/* A panel as commands for gnuplot's dumb terminal. Its lines all look alike there, so each curve
 * is given as points, one to a character cell, which gnuplot draws with the curve's glyph. */
#ifndef TAILBOUND_PLOTS_RASTER_H
#define TAILBOUND_PLOTS_RASTER_H

#include "plots/legend.h"
#include "plots/ticks.h"

/* Counted in characters. The y axis is in column `left`; the frame has `across` + 1 columns and
 * `up` + 1 rows, and the x axis and its numbers take two more rows below it. */
typedef struct {
    int left, across, right, up;
    Ticks x, y;
} Raster;

Raster raster_fit(Arena *arena, const PlotPanel *panel, Axes axes, int columns, int rows);

const char *raster_script(Arena *arena, const Raster *raster, const PlotPanel *panel, Axes axes,
                          const Legend *legend);

enum { MARK_GLYPH = ':', BAND_GLYPH = '.' };

#endif
