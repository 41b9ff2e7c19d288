#include "repl/commands/figure.h"

#include "repl/commands/ask.h"
#include "repl/commands/notes.h"
#include "repl/commands/truth.h"
#include "repl/session/format.h"
#include "repl/views/layout.h"
#include "repl/worker/signals.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_PANELS = 16, MOST_SAMPLES = 60, LEAST_SAMPLES = 20 };

static const char BEFORE[] = "before the change";

/* A panel in the making. */
typedef struct {
    Call *call;
    const PlotOptions *options;
    PlotPanel panel;
    double from, to; /* the deadlines; 0 until they are known */
    const char *cost;
} Sketch;

/* NULL, with the error set, unless there is a bound to draw. */
static json_t *ask_curves(const Sketch *sketch, const Entry *entry) {
    Call *call = sketch->call;
    const Question question = {
        .kind = QUESTION_CURVES,
        .problem = entry->problem,
        .curves = {sketch->from, sketch->to, sketch->options->x.scale == SCALE_LOG}};
    json_t *answer = ask_partly(call, question);
    if (!answer || interrupted)
        return NULL;
    if (json_array_size(json_object_get(answer, "deadlines")) > 0)
        return answer;
    error_set(call->error, NOWHERE, "%s has no bound to plot%s", entry->name,
              has_text(answer, "status", "timeout") ? " in the time; see 'set timeout'"
                                                    : "; try 'why'");
    return NULL;
}

static double item_of(const json_t *answer, const char *key, size_t index) {
    return json_number_value(json_array_get(json_object_get(answer, key), index));
}

static double last_deadline(const json_t *answer) {
    return item_of(answer, "deadlines", json_array_size(json_object_get(answer, "deadlines")) - 1);
}

/* Where the curve ends, or, on a linear axis, where it can no longer be told from 0. */
static double natural_end(const Sketch *sketch, const json_t *answer) {
    if (sketch->options->y.scale == SCALE_LINEAR)
        FOR_EACH_ITEM (value, json_object_get(answer, "best"))
            if (value_index > 0 && json_number_value(value) <= 0.005)
                return item_of(answer, "deadlines", value_index);
    return last_deadline(answer);
}

static void add_curve(Sketch *sketch, PlotCurve curve, const json_t *answer, const json_t *values) {
    Arena *arena = sketch->call->arena;
    FOR_EACH_ITEM (value, values)
        LIST_PUSH(arena, &curve.points,
                  (PlotPoint){.x = item_of(answer, "deadlines", value_index),
                              .y = json_number_value(value)});
    LIST_PUSH(arena, &sketch->panel.curves, curve);
}

static void note_cost(Sketch *sketch, const json_t *answer) {
    const bool same = !sketch->cost || has_text(answer, "cost", sketch->cost);
    sketch->cost = same ? get_text(answer, "cost") : "steps or ticks";
}

static void add_best(Sketch *sketch, CurveRole role, const char *label, const json_t *answer) {
    if (has_text(answer, "status", "assumed"))
        label = string_format(sketch->call->arena, "%s (assumed, not proved)", label);
    add_curve(sketch, (PlotCurve){.role = role, .label = label}, answer,
              json_object_get(answer, "best"));
    note_cost(sketch, answer);
}

/* Turns the error into a warning, unless the user wants to stop. */
static bool go_on_without(Call *call) {
    put_warning(call->result, 0, call->error->message);
    return !interrupted;
}

static void add_parts(Sketch *sketch, const json_t *answer, unsigned layers) {
    Arena *arena = sketch->call->arena;
    const size_t count = json_array_size(json_object_get(answer, "deadlines"));
    PlotCurve markov = {.role = CURVE_METHOD, .label = "best single moment"};
    FOR_EACH_ITEM (curve, json_object_get(answer, "curves")) {
        const json_t *values = json_object_get(curve, "upper");
        const size_t order = get_count(curve, "order");
        if (order == 0 && (layers & LAYER_METHODS))
            add_curve(sketch, (PlotCurve){.role = CURVE_METHOD, .label = get_text(curve, "by")},
                      answer, values);
        if (order > 0 && (layers & LAYER_MOMENTS))
            add_curve(sketch,
                      (PlotCurve){.role = CURVE_MOMENT,
                                  .label = "moment k alone",
                                  .tag = string_format(arena, "k=%zu", order)},
                      answer, values);
        for (size_t i = 0; order > 0 && i < count; i++) {
            if (i == markov.points.count)
                LIST_PUSH(arena, &markov.points,
                          (PlotPoint){.x = item_of(answer, "deadlines", i), .y = 1});
            markov.points.items[i].y = fmin(markov.points.items[i].y, item_of(curve, "upper", i));
        }
    }
    if (layers & LAYER_METHODS)
        LIST_PUSH(arena, &sketch->panel.curves, markov);
}

/* Only where the interval is too narrow to see. */
static bool add_exact(Sketch *sketch, const Entry *entry) {
    const json_t *answer = truth_exact(sketch->call, entry, sketch->to);
    if (!answer)
        return false;
    PlotCurve curve = {.role = CURVE_EXACT, .label = "true tail"};
    FOR_EACH_ITEM (deadline, json_object_get(answer, "deadlines")) {
        const PlotPoint point = {.x = json_number_value(deadline),
                                 .y = item_of(answer, "uppers", deadline_index)};
        if (point.x >= sketch->from && item_of(answer, "lowers", deadline_index) >= 0.95 * point.y)
            LIST_PUSH(sketch->call->arena, &curve.points, point);
    }
    if (curve.points.count == 0)
        return REFUSE(
            sketch->call,
            "the true tail of %s is out of reach here; narrow the range, or use 'simulate'",
            entry->name);
    LIST_PUSH(sketch->call->arena, &sketch->panel.curves, curve);
    note_cost(sketch, answer);
    return true;
}

static double distance(const Sketch *sketch, double from, double to) {
    return sketch->options->x.scale == SCALE_LOG ? log(to / fmax(from, 1e-9)) : to - from;
}

static bool add_sampled(Sketch *sketch, const Entry *entry) {
    Arena *arena = sketch->call->arena;
    const json_t *answer = truth_sampled(sketch->call, entry, sketch->options->runs);
    if (!answer)
        return false;
    Text label = {.arena = arena};
    text_add(&label, "sampled");
    if (!has_text(answer, "scheduler", "none"))
        text_printf(&label, ", %s scheduler", get_text(answer, "scheduler"));
    text_add(&label, get_count(answer, "cut_off") > 0 ? ", some runs cut off" : "");
    PlotCurve curve = {.role = CURVE_SAMPLED, .label = text_string(&label)};
    const double end = sketch->to > 0 ? sketch->to : get_real(answer, "most");
    /* Runs that end far short of a weak bound still get points enough to show their slope. */
    const double spacing =
        fmin(distance(sketch, sketch->from, end) / MOST_SAMPLES,
             distance(sketch, sketch->from, get_real(answer, "most")) / LEAST_SAMPLES);
    FOR_EACH_ITEM (tail, json_object_get(answer, "tails")) {
        const PlotPoint point = {get_real(tail, "deadline"), get_real(tail, "value"),
                                 get_real(tail, "lower"), get_real(tail, "upper")};
        const size_t count = curve.points.count;
        if (point.y > 0 && point.x >= sketch->from && point.x <= end &&
            (count == 0 || distance(sketch, curve.points.items[count - 1].x, point.x) >= spacing))
            LIST_PUSH(arena, &curve.points, point);
    }
    LIST_PUSH(arena, &sketch->panel.curves, curve);
    note_cost(sketch, answer);
    return true;
}

static bool add_truth(Sketch *sketch, const Entry *entry, unsigned layers) {
    Call *call = sketch->call;
    const unsigned named = sketch->options->layers;
    if ((layers & (LAYER_EXACT | LAYER_TRUTH)) && !(sketch->to > 0 && add_exact(sketch, entry))) {
        if (sketch->to <= 0)
            error_set(call->error, NOWHERE,
                      "with no bound to go by, the true tail needs a range: 'plot exact 0..1000'");
        if (interrupted || (named & LAYER_EXACT))
            return false;
        if (layers & LAYER_TRUTH)
            layers |= LAYER_SAMPLED;
        else
            go_on_without(call);
    }
    return !(layers & LAYER_SAMPLED) || add_sampled(sketch, entry) ||
           (!(named & LAYER_SAMPLED) && go_on_without(call));
}

/* To three digits, unless it is short as it stands. */
static const char *short_upper(Arena *arena, const json_t *answer) {
    const char *full = show_upper(arena, answer, "upper");
    const double upper = get_real(answer, "upper");
    return strcspn(full, "e") <= 6 || upper <= 0
               ? full
               : rational_decimal(arena, rational_from_double(arena, nextafter(upper, 2)), 3,
                                  ROUND_UP);
}

static bool add_marks(Sketch *sketch, const Entry *entry) {
    Call *call = sketch->call;
    Arena *arena = call->arena;
    for (size_t i = 0; i < sketch->options->marks.count; i++) {
        const Goal goal = sketch->options->marks.items[i];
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
                                  tail ? short_upper(arena, answer)
                                       : show_given(arena, answer, "probability"));
        if (json_object_get(answer, "deadline"))
            LIST_PUSH(arena, &sketch->panel.marks, (PlotMark){get_real(answer, "deadline"), label});
    }
    return true;
}

/* Widens a range that the engine chose, so that the marks are within it. */
static bool reach_marks(Sketch *sketch) {
    const double before = sketch->to;
    for (size_t i = 0; !sketch->options->x.has_max && i < sketch->panel.marks.count; i++)
        sketch->to = fmax(sketch->to, fmin(1.1 * sketch->panel.marks.items[i].x, 1e300));
    return sketch->to > before;
}

static void add_previous(Sketch *sketch, json_t *answer, const Entry *entry) {
    Live *live = &sketch->call->shell->live;
    const json_t *last = json_object_get(live->drawn, "best");
    put_text(answer, "program", entry->name);
    const bool moved = !json_equal(last, json_object_get(answer, "best")) ||
                       last_deadline(live->drawn) != last_deadline(answer);
    if (moved || !has_text(live->drawn, "program", entry->name)) {
        json_decref(live->previous);
        live->previous =
            has_text(live->drawn, "program", entry->name) ? json_incref(live->drawn) : NULL;
    }
    json_decref(live->drawn);
    live->drawn = json_incref(answer);
    if (!live->previous)
        return;
    const json_t *previous = owned(sketch->call->arena, json_incref(live->previous));
    add_best(sketch, CURVE_PREVIOUS, BEFORE, previous);
}

static bool add_pins(Sketch *sketch, const Entry *entry) {
    const Session *session = &sketch->call->session;
    for (size_t i = 0; i < session->entries.count; i++) {
        const Entry *pin = &session->entries.items[i];
        if (!pin->origin || strcmp(pin->origin, entry->name) != 0)
            continue;
        const json_t *answer = ask_curves(sketch, pin);
        if (answer)
            add_best(sketch, CURVE_FAMILY, pin->name, answer);
        else if (!go_on_without(sketch->call))
            return false;
    }
    return true;
}

static unsigned layers_for(const Sketch *sketch, const Entry *entry) {
    const json_t *notes = notes_on(sketch->call->shell, entry->name);
    unsigned layers = sketch->options->layers;
    if (layers & LAYER_BARE)
        return layers;
    layers |= LAYER_PINS | (layers & LAYER_METHODS ? 0 : LAYER_MOMENTS);
    layers |= json_object_get(notes, "exact") ? LAYER_EXACT : 0;
    return layers | (json_object_get(notes, "sampling") ? LAYER_SAMPLED : 0);
}

static bool sketch_single(Sketch *sketch, const Entry *entry) {
    Call *call = sketch->call;
    const unsigned layers = layers_for(sketch, entry);
    sketch->panel.title = entry->name;
    json_t *answer = ask_curves(sketch, entry);
    const Error lack = *call->error;
    if (answer && sketch->to <= 0)
        sketch->to = natural_end(sketch, answer);
    if (interrupted || !add_marks(sketch, entry))
        return false;
    if (answer && (reach_marks(sketch) ||
                   (!sketch->options->x.has_max && sketch->to < last_deadline(answer))))
        answer = ask_curves(sketch, entry);
    if (answer) {
        const double first = item_of(answer, "deadlines", 0);
        if (sketch->options->x.scale == SCALE_LOG || first > sketch->to / 25)
            sketch->from = first; /* or else the axis begins at 0, and so does the truth */
        add_best(sketch, CURVE_BEST,
                 has_text(answer, "status", "proved") ? "proved bound" : "bound", answer);
        add_parts(sketch, answer, layers);
        if (item_of(answer, "best", 0) == 0 && sketch->options->y.scale != SCALE_LINEAR)
            put_warning(call->result, 0,
                        "the bound is 0 or all but 0 here, which a log axis cannot show; try 'plot "
                        "linear'");
        if (get_flag(answer, "partial"))
            put_warning(call->result, 0,
                        "time ran out, so a better curve may exist; see 'set timeout'");
        if (sketch->options->live)
            add_previous(sketch, answer, entry);
    }
    if (((layers & LAYER_PINS) && !add_pins(sketch, entry)) || !add_truth(sketch, entry, layers))
        return false;
    if (answer)
        return true;
    *call->error = lack;
    return sketch->panel.curves.count > 0 && go_on_without(call);
}

static int compare_doubles(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static bool share_one_process(Arena *arena, Variants variants) {
    for (size_t i = 1; i < variants.count; i++)
        if (!json_equal(process_to_json(arena, &variants.items[0]),
                        process_to_json(arena, &variants.items[i])))
            return false;
    return true;
}

/* Among bounds on one process a weak one must not squeeze the others, so the range is the middle
 * one's. Different processes are each shown to their end. */
static double common_end(const Sketch *sketch, Variants variants, bool one_process) {
    double *ends = NEW(sketch->call->arena, double, variants.count);
    size_t count = 0;
    for (size_t i = 0; i < variants.count && !interrupted; i++) {
        const json_t *answer = ask_curves(sketch, &variants.items[i]);
        if (answer)
            ends[count++] = natural_end(sketch, answer);
    }
    qsort(ends, count, sizeof *ends, compare_doubles);
    return count == 0 ? 0 : ends[one_process ? (count - 1) / 2 : count - 1];
}

static bool sketch_family(Sketch *sketch, Variants variants) {
    Call *call = sketch->call;
    const bool one_process = share_one_process(call->arena, variants);
    if (sketch->to <= 0)
        sketch->to = common_end(sketch, variants, one_process);
    if (!add_marks(sketch, NULL))
        return false;
    reach_marks(sketch);
    for (size_t i = 0; i < variants.count; i++) {
        const json_t *answer = ask_curves(sketch, &variants.items[i]);
        if (answer)
            add_best(sketch, CURVE_FAMILY, variants.items[i].name, answer);
        else if (!go_on_without(call))
            return false;
    }
    if (sketch->panel.curves.count == 0)
        return REFUSE(call, "none of them has a bound to plot; try 'why'");
    if (one_process) {
        Entry subject = variants.items[0];
        subject.name =
            session_find(&call->session, subject.name) ? subject.name : call->entry->name;
        return add_truth(sketch, &subject, layers_for(sketch, &subject));
    }
    if (sketch->options->layers & (LAYER_EXACT | LAYER_SAMPLED | LAYER_TRUTH))
        put_warning(call->result, 0,
                    "the truth is left out, since each of these curves has its own");
    return true;
}

/* Sets *sweep to the one to draw, or to NULL. */
static bool choose_sweep(const json_t **sweep, Call *call, const PlotOptions *options) {
    *sweep = json_object_get(notes_on(call->shell, call->entry->name), "sweep");
    if (options->layers & LAYER_SWEEP)
        return *sweep || REFUSE(call, "%s has had no sweep; see 'help sweep'", call->entry->name);
    const unsigned others = LAYER_BARE | LAYER_METHODS | LAYER_MOMENTS | LAYER_PINS;
    if ((options->layers & others) ||
        !json_equal(json_object_get(*sweep, "base"), entry_to_json(call->arena, call->entry)))
        *sweep = NULL;
    return true;
}

static Sketch start_sketch(Call *call, const PlotOptions *options) {
    return (Sketch){.call = call,
                    .options = options,
                    .panel = {.x = options->x, .y = options->y},
                    .from = options->x.min,
                    .to = options->x.max};
}

static void finish_sketch(Figure *figure, Sketch *sketch) {
    sketch->panel.x.label = string_format(sketch->call->arena, "deadline d (%s)", sketch->cost);
    sketch->panel.y.label = "Pr(T >= d)";
    LIST_PUSH(sketch->call->arena, &figure->panels, sketch->panel);
}

bool figure_build(Figure *figure, Call *call, const PlotOptions *options) {
    *figure = (Figure){.title = options->title, .large = options->large};
    Variants variants = options->entries;
    const json_t *sweep = NULL;
    if (variants.count == 0 &&
        (!choose_sweep(&sweep, call, options) || !variants_of_sweep(&variants, call, sweep)))
        return false;
    if (sweep || options->together) {
        Sketch sketch = start_sketch(call, options);
        sketch.panel.title = sweep && !options->title ? call->entry->name : NULL;
        if (!sketch_family(&sketch, variants))
            return false;
        finish_sketch(figure, &sketch);
        return true;
    }
    if (variants.count == 0)
        LIST_PUSH(call->arena, &variants, *call->entry);
    if (variants.count > MAX_PANELS)
        return REFUSE(call, "this is past the limit of %d panels", MAX_PANELS);
    for (size_t i = 0; i < variants.count; i++) {
        Sketch sketch = start_sketch(call, options);
        if (!sketch_single(&sketch, &variants.items[i]))
            return false;
        if (variants.count == 1 && options->title)
            sketch.panel.title = NULL;
        finish_sketch(figure, &sketch);
    }
    return true;
}

bool figure_faded(Figure *figure, Call *call, const PlotOptions *options, const char *state) {
    const json_t *drawn = call->shell->live.drawn;
    if (!drawn)
        return false;
    *figure = (Figure){.title = options->title, .large = options->large};
    Sketch sketch = start_sketch(call, options);
    sketch.panel.title = string_format(call->arena, "%s: %s", call->entry->name, state);
    add_best(&sketch, CURVE_PREVIOUS, BEFORE, drawn);
    finish_sketch(figure, &sketch);
    return true;
}
