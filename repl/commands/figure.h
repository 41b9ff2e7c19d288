/* Turns the engine's answers into a figure. */
#ifndef TAILBOUND_REPL_COMMANDS_FIGURE_H
#define TAILBOUND_REPL_COMMANDS_FIGURE_H

#include "repl/commands/plot_options.h"

/* Besides the layers that the options name, a panel shows what is at hand, unless it is `bare`: the
 * program's pins, the truth once it was asked for, and a sweep until the next change. A curve that
 * cannot be had is left out with a warning, unless it was named or is the only one. */
bool figure_build(Figure *figure, Call *call, const PlotOptions *options);

/* The curve that the live plot last showed, faint and alone, under a title that gives the current
 * program's `state`. False if there is none. */
bool figure_faded(Figure *figure, Call *call, const PlotOptions *options, const char *state);

#endif
