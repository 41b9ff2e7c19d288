/* A figure as gnuplot commands, for any graphical terminal. */
#ifndef TAILBOUND_PLOTS_SCRIPT_H
#define TAILBOUND_PLOTS_SCRIPT_H

#include "plots/layout.h"
#include "plots/ticks.h"

/* Appends the data and the commands that draw them. The caller sets the terminal and the output. */
void script_add_figure(Text *script, const Figure *figure, const Axes *axes,
                       const PageLayout *layout, Notation notation);

#endif
