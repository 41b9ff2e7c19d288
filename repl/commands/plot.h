/* Drawing, for the commands that can end in a plot. */
#ifndef TAILBOUND_REPL_COMMANDS_PLOT_H
#define TAILBOUND_REPL_COMMANDS_PLOT_H

#include "repl/commands/plot_options.h"

/* To the file, a window or the terminal. The result says which, in "shown". */
bool plot_draw(Call *call, const PlotOptions *options);

#endif
