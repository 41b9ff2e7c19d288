/* A figure as text, through gnuplot's dumb terminal. */
#ifndef TAILBOUND_PLOTS_TEXTPLOT_H
#define TAILBOUND_PLOTS_TEXTPLOT_H

#include "plots/plotter.h"

/* Appends the panels, one below the other, and then the legend. The screen's size must be set. */
bool textplot_draw(Text *text, Plotter *plotter, const Figure *figure, PlotScreen screen,
                   Error *error);

#endif
