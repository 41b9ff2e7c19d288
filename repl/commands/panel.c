#include "repl/commands/panel.h"

#include "repl/commands/ask.h"
#include "repl/views/layout.h"
#include "repl/worker/signals.h"

#include <math.h>
#include <string.h>

/* For each unit of `set unroll`, since the band comes first. */
static const double PATIENCE_SECONDS = 2;

/* The martingales' curve needs their full search, which can take far longer than the band does. A
 * person at the screen gets the band with what a brief search gives, unless the options say `full`.
 * That answer is kept, and so marks the full search as one that takes too long. */
static json_t *ask_curves(const Panel *panel, Question brief) {
    Call *call = panel->call;
    Question full = brief;
    full.problem.full_search = true;
    full.problem.hasty = !panel->options->full;
    const bool watched = call->shell->person && (!panel->options->file || call->automatic);
    if (!watched || panel->options->full || brief.problem.unroll == 0 || answer_recall(call, full))
        return ask_partly(call, full);
    if (!answer_recall(call, brief)) {
        json_t *answer =
            ask_briefly(call, full, PATIENCE_SECONDS * fmax(1, brief.problem.unroll), NULL);
        if (!get_flag(answer, "partial") || interrupted)
            return answer;
    }
    json_t *answer = ask_partly(call, brief);
    if (has_key(answer, "band"))
        call_say(call, "The martingales' search was stopped early; 'plot full' waits for it.");
    return answer;
}

json_t *panel_ask(const Panel *panel, const Entry *entry) {
    Call *call = panel->call;
    json_t *answer = ask_curves(
        panel,
        (Question){.kind = QUESTION_CURVES,
                   .problem = entry->problem,
                   .curves = {panel->from, panel->to, panel->options->x.scale == SCALE_LOG}});
    if (!answer || interrupted)
        return NULL;
    if (json_array_size(json_object_get(answer, "deadlines")) > 0)
        return answer;
    error_set(call->error, NOWHERE, "%s has no bound to plot%s", entry->name,
              has_text(answer, "status", "timeout") ? " in the time; see 'set timeout'"
                                                    : "; try 'why'");
    return NULL;
}

double curves_last_deadline(const json_t *answer) {
    const size_t count = json_array_size(json_object_get(answer, "deadlines"));
    return get_real_at(answer, "deadlines", count - 1);
}

const char *curves_moving(const json_t *answer) {
    return has_key(answer, "templates") ? "templates" : "best";
}

/* On a linear axis a curve ends where it can no longer be told from 0. */
double panel_natural_end(const Panel *panel, const json_t *answer) {
    if (panel->options->y.scale == SCALE_LINEAR)
        FOR_EACH_ITEM (value, json_object_get(answer, curves_moving(answer)))
            if (value_index > 0 && json_number_value(value) <= 0.005)
                return get_real_at(answer, "deadlines", value_index);
    return curves_last_deadline(answer);
}

/* The values are under a key of `holder`, which is the answer or a part of it. */
static PlotCurve *add_curve(Panel *panel, PlotCurve curve, const json_t *answer,
                            const json_t *holder, const char *key) {
    Arena *arena = panel->call->arena;
    FOR_EACH_ITEM (deadline, json_object_get(answer, "deadlines"))
        LIST_PUSH(arena, &curve.points,
                  (PlotPoint){.x = json_number_value(deadline),
                              .y = get_real_at(holder, key, deadline_index)});
    LIST_PUSH(arena, &panel->plot.curves, curve);
    return &panel->plot.curves.items[panel->plot.curves.count - 1];
}

void panel_note_cost(Panel *panel, const json_t *answer) {
    const bool same = !panel->cost || has_text(answer, "cost", panel->cost);
    panel->cost = same ? get_text(answer, "cost") : "steps or ticks";
}

PlotCurve *panel_add_bound(Panel *panel, PlotCurve curve, const json_t *answer, const char *key) {
    if (has_text(answer, "status", "assumed"))
        curve.label = string_format(panel->call->arena, "%s (assumed, not proved)", curve.label);
    panel_note_cost(panel, answer);
    return add_curve(panel, curve, answer, answer, key);
}

bool curve_take_band(PlotCurve *curve, const json_t *answer) {
    const json_t *band = json_object_get(answer, "band");
    for (size_t i = 0; band && i < curve->points.count; i++) {
        curve->points.items[i].low = get_real_at(band, "lower", i);
        curve->points.items[i].high = get_real_at(band, "upper", i);
    }
    return band != NULL;
}

bool panel_go_on_without(const Panel *panel) {
    put_warning(panel->call->result, "plot", 0, panel->call->error->message);
    return !interrupted;
}

/* Whether the best bound anywhere lies visibly below both the martingales' and the band that is
 * drawn, as one by drift may. */
static bool best_stands_apart(const json_t *answer, bool with_band) {
    const json_t *band = with_band ? json_object_get(answer, "band") : NULL;
    FOR_EACH_ITEM (best, json_object_get(answer, "best")) {
        const double others = fmin(get_real_at(answer, "templates", best_index),
                                   band ? get_real_at(band, "upper", best_index) : 1);
        if (json_number_value(best) < 0.9 * others && others > 1e-30)
            return true;
    }
    return false;
}

static void add_own_bound(Panel *panel, const json_t *answer, unsigned layers) {
    const bool proved = has_text(answer, "status", "proved");
    const bool apart = (layers & LAYER_MARTINGALES) && has_key(answer, "templates");
    const PlotCurve best = {
        .role = CURVE_BEST, .label = proved ? "proved bound" : "bound", .data_only = apart};
    panel_add_bound(panel, best, answer, "best");
    if (!apart)
        return;
    const PlotCurve own = {.role = CURVE_MARTINGALE,
                           .label = proved ? "proved bound (martingales)" : "martingales' bound"};
    panel_add_bound(panel, own, answer, "templates");
    if (!(layers & (LAYER_METHODS | LAYER_BARE)) && best_stands_apart(answer, layers & LAYER_BAND))
        panel_add_bound(panel, (PlotCurve){.role = CURVE_FAMILY, .label = "best of all methods"},
                        answer, "best");
}

/* Markov's inequality counts as one method: at each deadline, that of the best order. */
static void add_methods(Panel *panel, const json_t *answer) {
    Arena *arena = panel->call->arena;
    const size_t count = json_array_size(json_object_get(answer, "deadlines"));
    PlotCurve markov = {.role = CURVE_METHOD, .label = "best single moment"};
    FOR_EACH_ITEM (curve, json_object_get(answer, "curves")) {
        if (!has_key(curve, "order")) {
            const PlotCurve method = {.role = CURVE_METHOD, .label = get_text(curve, "by")};
            add_curve(panel, method, answer, curve, "upper");
            continue;
        }
        for (size_t i = markov.points.count; i < count; i++)
            LIST_PUSH(arena, &markov.points,
                      (PlotPoint){.x = get_real_at(answer, "deadlines", i), .y = 1});
        for (size_t i = 0; i < count; i++)
            markov.points.items[i].y =
                fmin(markov.points.items[i].y, get_real_at(curve, "upper", i));
    }
    if (markov.points.count > 0)
        LIST_PUSH(arena, &panel->plot.curves, markov);
}

static void add_moments(Panel *panel, const json_t *answer) {
    FOR_EACH_ITEM (curve, json_object_get(answer, "curves")) {
        if (!has_key(curve, "order"))
            continue;
        const char *tag = string_format(panel->call->arena, "k=%zu", get_count(curve, "order"));
        const PlotCurve moment = {.role = CURVE_MOMENT, .label = "moment k alone", .tag = tag};
        add_curve(panel, moment, answer, curve, "upper");
    }
}

void panel_add_layers(Panel *panel, const json_t *answer, unsigned layers) {
    add_own_bound(panel, answer, layers);
    if (layers & LAYER_MOMENTS)
        add_moments(panel, answer);
    if (layers & LAYER_METHODS)
        add_methods(panel, answer);
}

bool panel_add_marks(Panel *panel, const Entry *entry) {
    Call *call = panel->call;
    Arena *arena = call->arena;
    for (size_t i = 0; i < panel->options->marks.count; i++) {
        const Goal goal = panel->options->marks.items[i];
        const json_t *answer = entry || goal.kind == GOAL_DEADLINE
                                   ? goal_ask(call, goal, &(entry ? entry : call->entry)->problem)
                                   : goal_to_json(arena, goal);
        if (!answer || interrupted)
            return false;
        const bool tail = goal.kind == GOAL_TAIL;
        const char *label =
            tail ? show_given(arena, answer, "deadline") : show_upper(arena, answer, "deadline");
        if (has_bound(answer))
            label = string_format(arena, "Pr(T >= %s) <= %s", label,
                                  tail ? show_rounded(arena, answer, "upper", 3)
                                       : show_given(arena, answer, "probability"));
        const char *height = tail ? "upper" : "probability";
        const bool dotted = has_bound(answer) && json_object_get(answer, height);
        if (json_object_get(answer, "deadline"))
            LIST_PUSH(arena, &panel->plot.marks,
                      (PlotMark){get_real(answer, "deadline"), label,
                                 dotted ? get_real(answer, height) : 0});
    }
    return true;
}
