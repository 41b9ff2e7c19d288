/* The true tail in a panel: a proved band, or samples. */
#include "repl/commands/panel.h"

#include "repl/commands/truth.h"
#include "repl/worker/signals.h"

#include <math.h>

enum { MOST_SAMPLES = 60, LEAST_SAMPLES = 20 };

/* Adds the band between two arrays of `holder`, cut off at the answer's best bound. It is left out
 * unless it says something: it is narrow throughout, or within a factor of 10 somewhere below 1/2.
 */
static bool add_band(Panel *panel, const json_t *answer, const json_t *holder, const char *lower,
                     const char *upper) {
    const bool assumed = has_text(answer, "status", "assumed");
    PlotCurve curve = {.role = CURVE_EXACT,
                       .label = assumed ? "true tail (assumed, not proved)" : "true tail"};
    bool narrow = true;
    bool telling = false;
    FOR_EACH_ITEM (deadline, json_object_get(answer, "deadlines")) {
        const double low = get_real_at(holder, lower, deadline_index);
        const double best =
            has_key(answer, "best") ? get_real_at(answer, "best", deadline_index) : 1;
        const double high = fmin(get_real_at(holder, upper, deadline_index), best);
        if (json_number_value(deadline) < panel->from)
            continue;
        LIST_PUSH(panel->call->arena, &curve.points,
                  (PlotPoint){json_number_value(deadline), high, low, high});
        narrow = narrow && low >= 0.9 * high;
        telling = telling || (high < 0.5 && low >= 0.1 * high);
    }
    if (curve.points.count == 0 || !(narrow || telling))
        return false;
    LIST_PUSH(panel->call->arena, &panel->plot.curves, curve);
    panel_note_cost(panel, answer);
    return true;
}

static bool add_exact(Panel *panel, const Entry *entry) {
    if (panel->to <= 0)
        return REFUSE(panel->call,
                      "with no bound to go by, the true tail needs a range: 'plot exact 0..1000'");
    const json_t *answer = truth_exact(panel->call, entry, panel->to);
    return answer &&
           (add_band(panel, answer, answer, "lowers", "uppers") ||
            REFUSE(panel->call,
                   "the true tail of %s is out of reach here; narrow the range, or use 'simulate'",
                   entry->name));
}

static double distance(const Panel *panel, double from, double to) {
    return panel->options->x.scale == SCALE_LOG ? log(to / fmax(from, 1e-9)) : to - from;
}

static bool add_sampled(Panel *panel, const Entry *entry) {
    Arena *arena = panel->call->arena;
    const json_t *answer = truth_sampled(panel->call, entry, panel->options->runs);
    if (!answer)
        return false;
    Text label = {.arena = arena};
    text_add(&label, "sampled");
    if (!has_text(answer, "scheduler", "none"))
        text_printf(&label, ", %s scheduler", get_text(answer, "scheduler"));
    text_add(&label, get_count(answer, "cut_off") > 0 ? ", some runs cut off" : "");
    PlotCurve curve = {.role = CURVE_SAMPLED, .label = text_string(&label)};
    const double end = panel->to > 0 ? panel->to : get_real(answer, "most");
    /* Runs that end far short of a weak bound still get points enough to show their slope. */
    const double spacing =
        fmin(distance(panel, panel->from, end) / MOST_SAMPLES,
             distance(panel, panel->from, get_real(answer, "most")) / LEAST_SAMPLES);
    FOR_EACH_ITEM (tail, json_object_get(answer, "tails")) {
        const PlotPoint point = {get_real(tail, "deadline"), get_real(tail, "value"),
                                 get_real(tail, "lower"), get_real(tail, "upper")};
        const size_t count = curve.points.count;
        if (point.y > 0 && point.x >= panel->from && point.x <= end &&
            (count == 0 || distance(panel, curve.points.items[count - 1].x, point.x) >= spacing))
            LIST_PUSH(arena, &curve.points, point);
    }
    LIST_PUSH(arena, &panel->plot.curves, curve);
    panel_note_cost(panel, answer);
    return true;
}

bool panel_add_truth(Panel *panel, const Entry *entry, const json_t *answer, unsigned layers) {
    const unsigned named = panel->options->layers;
    const json_t *band = json_object_get(answer, "band");
    const bool banded = band && (layers & (LAYER_BAND | LAYER_TRUTH)) && !(named & LAYER_EXACT) &&
                        add_band(panel, answer, band, "lower", "upper");
    if (!banded && (layers & (LAYER_EXACT | LAYER_TRUTH)) && !add_exact(panel, entry)) {
        if (interrupted || (named & LAYER_EXACT))
            return false;
        if (layers & LAYER_TRUTH)
            layers |= LAYER_SAMPLED;
        else
            panel_go_on_without(panel);
    }
    return !(layers & LAYER_SAMPLED) || add_sampled(panel, entry) ||
           (!(named & LAYER_SAMPLED) && panel_go_on_without(panel));
}
