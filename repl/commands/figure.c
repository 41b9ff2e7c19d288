#include "repl/commands/figure.h"

#include "repl/commands/notes.h"
#include "repl/commands/panel.h"
#include "repl/worker/signals.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_PANELS = 16 };

/* Widens a range that the engine chose, so that the marks are within it. */
static bool reach_marks(Panel *panel) {
    const double before = panel->to;
    for (size_t i = 0; !panel->options->x.has_max && i < panel->plot.marks.count; i++)
        panel->to = fmax(panel->to, fmin(1.1 * panel->plot.marks.items[i].x, 1e300));
    return panel->to > before;
}

/* The key of an answer's curve that the panel draws in bold. */
static const char *bold_curve(const Panel *panel, const json_t *answer) {
    const unsigned layers = panel->options->layers;
    return (layers & LAYER_BARE) && !(layers & LAYER_MARTINGALES) ? "best" : curves_moving(answer);
}

static void add_faded(Panel *panel, json_t *answer) {
    const PlotCurve faded = {.role = CURVE_PREVIOUS, .label = "before the change"};
    owned(panel->call->arena, json_incref(answer));
    panel_add_bound(panel, faded, answer, bold_curve(panel, answer));
}

/* Makes the answer the one that the live plot shows, and adds the one before it. */
static void add_previous(Panel *panel, json_t *answer, const Entry *entry) {
    Live *live = &panel->call->shell->live;
    put_text(answer, "program", entry->name);
    if (!has_text(live->drawn, "program", entry->name))
        json_keep(&live->previous, NULL);
    else if (!json_equal(json_object_get(live->drawn, bold_curve(panel, live->drawn)),
                         json_object_get(answer, bold_curve(panel, answer))) ||
             curves_last_deadline(live->drawn) != curves_last_deadline(answer))
        json_keep(&live->previous, live->drawn);
    json_keep(&live->drawn, answer);
    if (live->previous)
        add_faded(panel, live->previous);
}

static PlotCurve member_of_family(const Entry *entry) {
    return (PlotCurve){.role = CURVE_FAMILY, .label = entry->name, .colour = entry->colour};
}

static bool add_pins(Panel *panel, const Entry *entry) {
    const Session *session = &panel->call->session;
    for (size_t i = 0; i < session->entries.count; i++) {
        const Entry *pin = &session->entries.items[i];
        if (!pin->origin || strcmp(pin->origin, entry->name) != 0)
            continue;
        const json_t *answer = panel_ask(panel, pin);
        if (answer)
            panel_add_bound(panel, member_of_family(pin), answer, bold_curve(panel, answer));
        else if (!panel_go_on_without(panel))
            return false;
    }
    return true;
}

static unsigned layers_for(const Panel *panel, const char *program) {
    const Notes *notes = notes_on(panel->call->shell, program);
    unsigned layers = panel->options->layers;
    if (layers & LAYER_BARE)
        return layers;
    layers |= LAYER_MARTINGALES | LAYER_BAND | LAYER_PINS;
    layers |= layers & LAYER_METHODS ? 0 : LAYER_MOMENTS;
    layers |= notes->exact_states > 0 ? LAYER_EXACT : 0;
    return layers | (notes->sampling.runs > 0 ? LAYER_SAMPLED : 0);
}

static void warn_of_gaps(const Panel *panel, const json_t *answer) {
    json_t *result = panel->call->result;
    if (get_real_at(answer, bold_curve(panel, answer), 0) == 0 &&
        panel->options->y.scale != SCALE_LINEAR)
        put_warning(result, "plot", 0,
                    "the bound is 0 or all but 0 here, which a log axis cannot show; try 'plot "
                    "linear'");
    if (get_flag(answer, "partial"))
        put_warning(result, "plot", 0,
                    "time ran out, so a better curve may exist; see 'set timeout'");
}

static bool fill_with_one(Panel *panel, const Entry *entry) {
    Call *call = panel->call;
    const unsigned layers = layers_for(panel, entry->name);
    panel->plot.title = entry->name;
    json_t *answer = panel_ask(panel, entry);
    const Error lack = *call->error;
    if (answer && panel->to <= 0)
        panel->to = panel_natural_end(panel, answer);
    if (interrupted || !panel_add_marks(panel, entry))
        return false;
    if (answer && (reach_marks(panel) ||
                   (!panel->options->x.has_max && panel->to < curves_last_deadline(answer))))
        answer = panel_ask(panel, entry);
    if (answer) {
        const double first = get_real_at(answer, "deadlines", 0);
        if (panel->options->x.scale == SCALE_LOG || first > panel->to / 25)
            panel->from = first; /* or else the axis begins at 0, and so does the truth */
        panel_add_layers(panel, answer, layers);
        warn_of_gaps(panel, answer);
        if (panel->options->live)
            add_previous(panel, answer, entry);
    }
    if (((layers & LAYER_PINS) && !add_pins(panel, entry)) ||
        !panel_add_truth(panel, entry, answer, layers))
        return false;
    if (answer)
        return true;
    *call->error = lack;
    return panel->plot.curves.count > 0 && panel_go_on_without(panel);
}

static int compare_doubles(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static bool share_one_process(Arena *arena, Variants variants) {
    const Problem first = problem_process(&variants.items[0].problem);
    const char *key = problem_encode(arena, &first);
    for (size_t i = 1; i < variants.count; i++) {
        const Problem other = problem_process(&variants.items[i].problem);
        if (strcmp(key, problem_encode(arena, &other)) != 0)
            return false;
    }
    return true;
}

/* Among bounds on one process a weak one must not squeeze the others, so the range is the middle
 * one's. Different processes are each shown to their end. */
static double common_end(const Panel *panel, Variants variants, bool one_process) {
    double *ends = NEW(panel->call->arena, double, variants.count);
    size_t count = 0;
    for (size_t i = 0; i < variants.count && !interrupted; i++) {
        const json_t *answer = panel_ask(panel, &variants.items[i]);
        if (answer)
            ends[count++] = panel_natural_end(panel, answer);
    }
    qsort(ends, count, sizeof *ends, compare_doubles);
    return count == 0 ? 0 : ends[one_process ? (count - 1) / 2 : count - 1];
}

/* Variants of one process differ in their martingales, and share one truth. Other programs and pins
 * each bring a band in their own colour. A sweep of a param is about the process, not about the
 * templates, so it shows the best bounds. */
static bool fill_with_family(Panel *panel, Variants variants, bool swept) {
    Call *call = panel->call;
    const unsigned named = panel->options->layers;
    const bool one_process = share_one_process(call->arena, variants);
    const bool martingales =
        one_process || (named & LAYER_MARTINGALES) || !(swept || (named & LAYER_BARE));
    const bool own_bands =
        !one_process && ((named & LAYER_BAND) || !(swept || (named & LAYER_BARE)));
    if (panel->to <= 0)
        panel->to = common_end(panel, variants, one_process);
    if (!panel_add_marks(panel, NULL))
        return false;
    reach_marks(panel);
    const json_t *banded = NULL;
    for (size_t i = 0; i < variants.count; i++) {
        const json_t *answer = panel_ask(panel, &variants.items[i]);
        if (!answer && !panel_go_on_without(panel))
            return false;
        if (!answer)
            continue;
        PlotCurve *curve = panel_add_bound(panel, member_of_family(&variants.items[i]), answer,
                                           martingales ? curves_moving(answer) : "best");
        if (own_bands ? curve_take_band(curve, answer) : has_key(answer, "band"))
            banded = answer;
    }
    if (panel->plot.curves.count == 0)
        return REFUSE(call, "none of them has a bound to plot; try 'why'");
    if (one_process) {
        Entry subject = variants.items[0];
        subject.name = swept ? call->entry->name : subject.name;
        return panel_add_truth(panel, &subject, banded, layers_for(panel, subject.name));
    }
    if (own_bands && banded) /* an entry for the legend */
        LIST_PUSH(call->arena, &panel->plot.curves,
                  (PlotCurve){.role = CURVE_MOMENT, .label = "true tail of each"});
    else if (named & (LAYER_EXACT | LAYER_SAMPLED | LAYER_TRUTH))
        put_warning(call->result, "plot", 0,
                    "the truth is left out, since each of these curves has its own");
    return true;
}

/* Sets *sweep to the one to draw, or to NULL. */
static bool choose_sweep(const Sweep **sweep, Call *call, const PlotOptions *options) {
    const Sweep *last = &notes_on(call->shell, call->entry->name)->sweep;
    const unsigned others = LAYER_BARE | LAYER_METHODS | LAYER_MOMENTS | LAYER_PINS;
    const bool named = options->layers & LAYER_SWEEP;
    if (named && !last->name)
        return REFUSE(call, "%s has had no sweep; see 'help sweep'", call->entry->name);
    const bool current =
        last->name && strcmp(last->base, problem_encode(call->arena, &call->entry->problem)) == 0;
    *sweep = named || (current && !(options->layers & others)) ? last : NULL;
    return true;
}

static Figure start_figure(const PlotOptions *options) {
    return (Figure){.title = options->title,
                    .large = options->large,
                    .width = options->width,
                    .height = options->height};
}

static Panel start_panel(Call *call, const PlotOptions *options) {
    return (Panel){.call = call,
                   .options = options,
                   .plot = {.x = options->x, .y = options->y},
                   .from = options->x.min,
                   .to = options->x.max};
}

/* The engine's deadlines repeat where the possible costs are fewer than its points. */
static void drop_repeated_points(PlotCurve *curve) {
    const size_t count = curve->points.count;
    PlotPoint *points = curve->points.items;
    curve->points.count = 0;
    for (size_t i = 0; i < count; i++)
        if (i == 0 || points[i].x != points[curve->points.count - 1].x)
            points[curve->points.count++] = points[i];
}

/* A best bound that is the upper edge of the band would only blur it. */
static void hide_best_under_band(PlotPanel *plot) {
    const PlotCurve *band = NULL;
    for (size_t i = 0; i < plot->curves.count; i++)
        if (plot->curves.items[i].role == CURVE_EXACT)
            band = &plot->curves.items[i];
    for (size_t i = 0; band && i < plot->curves.count; i++) {
        PlotCurve *best = &plot->curves.items[i];
        bool same = best->role == CURVE_BEST && best->points.count == band->points.count;
        for (size_t j = 0; same && j < best->points.count; j++)
            same = fabs(best->points.items[j].y - band->points.items[j].high) <=
                   0.1 * band->points.items[j].high;
        best->data_only |= same;
    }
}

static void finish_panel(Figure *figure, Panel *panel) {
    for (size_t i = 0; i < panel->plot.curves.count; i++)
        drop_repeated_points(&panel->plot.curves.items[i]);
    hide_best_under_band(&panel->plot);
    panel->plot.x.label = string_format(panel->call->arena, "deadline d (%s)", panel->cost);
    panel->plot.y.label = "Pr(T >= d)";
    LIST_PUSH(panel->call->arena, &figure->panels, panel->plot);
}

bool figure_build(Figure *figure, Call *call, const PlotOptions *options) {
    *figure = start_figure(options);
    Variants variants = options->entries;
    const Sweep *sweep = NULL;
    if (variants.count == 0 && (!choose_sweep(&sweep, call, options) ||
                                (sweep && !variants_of_sweep(&variants, call, sweep))))
        return false;
    if (sweep || options->together) {
        Panel panel = start_panel(call, options);
        panel.plot.title = sweep && !options->title ? call->entry->name : NULL;
        if (!fill_with_family(&panel, variants, sweep != NULL))
            return false;
        finish_panel(figure, &panel);
        return true;
    }
    if (variants.count == 0)
        LIST_PUSH(call->arena, &variants, *call->entry);
    if (variants.count > MAX_PANELS)
        return REFUSE(call, "this is past the limit of %d panels", MAX_PANELS);
    for (size_t i = 0; i < variants.count; i++) {
        Panel panel = start_panel(call, options);
        if (!fill_with_one(&panel, &variants.items[i]))
            return false;
        if (variants.count == 1 && options->title)
            panel.plot.title = NULL;
        finish_panel(figure, &panel);
    }
    return true;
}

bool figure_faded(Figure *figure, Call *call, const PlotOptions *options, const char *state) {
    json_t *drawn = call->shell->live.drawn;
    if (!drawn)
        return false;
    *figure = start_figure(options);
    Panel panel = start_panel(call, options);
    panel.plot.title = string_format(call->arena, "%s: %s", call->entry->name, state);
    add_faded(&panel, drawn);
    finish_panel(figure, &panel);
    return true;
}
