/* One panel of a figure, filled curve by curve from the engine's answers. */
#ifndef TAILBOUND_REPL_COMMANDS_PANEL_H
#define TAILBOUND_REPL_COMMANDS_PANEL_H

#include "repl/commands/plot_options.h"

typedef struct {
    Call *call;
    const PlotOptions *options;
    PlotPanel plot;
    double from, to; /* the deadlines; 0 until they are known */
    const char *cost;
} Panel;

/* The curves of a program or pin over the panel's deadlines, as from analysis_curves. NULL, with
 * the error set, unless there is a bound to draw. */
json_t *panel_ask(const Panel *panel, const Entry *entry);

/* The last deadline of such an answer, and the last that is worth showing. */
double curves_last_deadline(const json_t *answer);
double panel_natural_end(const Panel *panel, const json_t *answer);

/* The key of the curve that moves with the templates: the martingales' own, or else the best. */
const char *curves_moving(const json_t *answer);

/* Adds the bound under a key of the answer. The curve brings its role, label and colour. The result
 * is valid until the next curve is added. */
PlotCurve *panel_add_bound(Panel *panel, PlotCurve curve, const json_t *answer, const char *key);

/* Adds the answer's own bound, with the layers that are made of the answer. */
void panel_add_layers(Panel *panel, const json_t *answer, unsigned layers);

/* Gives a curve of the answer the answer's band as its intervals, if it has one. */
bool curve_take_band(PlotCurve *curve, const json_t *answer);

/* Adds the marks that the options name. Without an entry, a mark at a deadline states no bound. */
bool panel_add_marks(Panel *panel, const Entry *entry);

/* Adds the truth that the layers ask for. The band of `answer`, which may be NULL, serves unless
 * the options name `exact`. In panel_truth.c. */
bool panel_add_truth(Panel *panel, const Entry *entry, const json_t *answer, unsigned layers);

/* Notes what an answer's deadlines count, for the axis. */
void panel_note_cost(Panel *panel, const json_t *answer);

/* Turns the call's error into a warning. False if the user wants to stop. */
bool panel_go_on_without(const Panel *panel);

#endif
