/* What to plot and how, as `plot`, `live`, `sweep`, `compare` and `export csv` take it. */
#ifndef TAILBOUND_REPL_COMMANDS_PLOT_OPTIONS_H
#define TAILBOUND_REPL_COMMANDS_PLOT_OPTIONS_H

#include "repl/commands/goal.h"
#include "repl/commands/variants.h"

typedef enum {
    LAYER_MOMENTS = 1 << 0,
    LAYER_METHODS = 1 << 1,
    LAYER_PINS = 1 << 2,
    LAYER_EXACT = 1 << 3,
    LAYER_SAMPLED = 1 << 4,
    LAYER_TRUTH = 1 << 5, /* exact where that works, and else sampled */
    LAYER_SWEEP = 1 << 6,
    LAYER_MARTINGALES = 1 << 7, /* their own bound, in place of the best one */
    LAYER_BAND = 1 << 8,        /* the proved band around the truth, where there is one */
    LAYER_BARE = 1 << 9,        /* nothing but what is named */
} Layer;

/* All zeros plots the current program. */
typedef struct {
    Variants entries; /* a panel for each, or with `together` a curve for each */
    bool together;
    unsigned layers;
    size_t runs; /* 0 for the default */
    PlotAxis x, y;
    LIST(Goal) marks;
    const char *title;
    bool full; /* wait for the martingales, however long their search takes */
    bool large;
    double width, height; /* in inches, or 0 */
    bool in_terminal;
    const char *file;
    bool live; /* the curve before the last change is kept and shown */
} PlotOptions;

/* Takes all remaining words. */
bool plot_options_read(PlotOptions *options, Call *call);

/* For help and completion. */
extern const char *const PLOT_TERMS[][2];
#define PLOT_COMPLETIONS                                                                           \
    "to range y linear log loglog mark large column size title terminal martingales band methods " \
    "moments pins exact simulate "                                                                 \
    "truth full bare sweep compare NAME"

#endif
