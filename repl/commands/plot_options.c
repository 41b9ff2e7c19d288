#include "repl/commands/plot_options.h"

#include <stdlib.h>
#include <string.h>

static const double COLUMN_INCHES = 3.3; /* of a page with two */

const char *const PLOT_TERMS[][2] = {
    {"[range] A..B", "the deadlines to show; a lone B gives the right end"},
    {"y A..B", "the probabilities; a lone A gives the lower end"},
    {"log, linear, loglog", "a log y axis (the default), none, or two"},
    {"mark D, mark deadline P", "a line at D, or where the bound falls to P"},
    {"title TEXT, large", "a title; large type for a projector"},
    {"column, size W[xH]", "for a paper: 3.3in wide, or as in 'size 12x8cm'"},
    {"martingales, band", "their own bound; the proved band around the truth"},
    {"methods, moments", "each method's curve; each E[T^k]/d^k (default)"},
    {"exact, simulate [RUNS]", "the true tail, computed or sampled"},
    {"truth", "exact where that works, and else sampled"},
    {"pins, sweep", "the program's pins; the curves of its last sweep"},
    {"bare", "the best bound, and only what else is named"},
    {"full", "wait for the martingales, however long they take"},
    {"NAME...", "a panel for each program or pin"},
    {"compare [NAME]...", "one panel with a curve for each"},
    {"terminal", "in the terminal, even if a window could open"},
    {"to FILE", ".png .svg .pdf, .tex (TikZ), .gp (gnuplot), .csv"},
    {0},
};

static const struct {
    const char *name;
    Layer layer;
} LAYERS[] = {
    {"moments", LAYER_MOMENTS}, {"methods", LAYER_METHODS},  {"pins", LAYER_PINS},
    {"exact", LAYER_EXACT},     {"simulate", LAYER_SAMPLED}, {"truth", LAYER_TRUTH},
    {"sweep", LAYER_SWEEP},     {"bare", LAYER_BARE},        {"martingales", LAYER_MARTINGALES},
    {"band", LAYER_BAND}};

static const struct {
    const char *name;
    AxisScale x, y;
} SCALES[] = {{"log", SCALE_LINEAR, SCALE_LOG},
              {"linear", SCALE_LINEAR, SCALE_LINEAR},
              {"loglog", SCALE_LOG, SCALE_LOG}};

static bool read_axis(PlotAxis *axis, Call *call, bool lone_is_low) {
    const fmpq *low;
    const fmpq *high;
    if (!call_range(call, &low, &high, "an end of the range"))
        return false;
    const fmpq *extra = NULL;
    if (!high && call_at_number(call) && !call_range(call, &high, &extra, "an end of the range"))
        return false;
    if (!high && !lone_is_low) {
        high = low;
        low = NULL;
    }
    axis->has_min = low != NULL;
    axis->has_max = high != NULL;
    axis->min = low ? rational_to_double(low, ROUND_DOWN) : 0;
    axis->max = high ? rational_to_double(high, ROUND_UP) : 0;
    if (extra || axis->min < 0 || axis->min > 1e300 ||
        (high && (axis->max <= axis->min || axis->max > 1e300)))
        return REFUSE(call, "a range reads A..B, where 0 <= A < B <= 1e300");
    return true;
}

static bool read_mark(PlotOptions *options, Call *call) {
    enum { MOST = 20 };
    Goal mark = {0};
    if (!goal_read_optional(&mark, call) || (!mark.given && !goal_read(&mark, call, GOAL_TAIL)))
        return false;
    if (mark.kind == GOAL_CVAR)
        return REFUSE(call, "a mark stands at a deadline: 'mark D' or 'mark deadline P'");
    LIST_PUSH(call->arena, &options->marks, mark);
    return options->marks.count <= MOST || REFUSE(call, "this is past the limit of %d marks", MOST);
}

/* size := W ['x' H] ('in' | 'cm' | 'mm' | 'pt') */
static bool read_size(PlotOptions *options, Call *call) {
    static const struct {
        const char *name;
        double per_inch;
    } units[] = {{"in", 1}, {"cm", 2.54}, {"mm", 25.4}, {"pt", 72.27}};
    if (call_accept(call, "column")) {
        options->width = COLUMN_INCHES;
        return true;
    }
    const Word *word = call_take(call, "the size");
    if (!word)
        return false;
    char *rest;
    const double width = strtod(word->key, &rest);
    const bool has_height = *rest == 'x';
    const double height = has_height ? strtod(rest + 1, &rest) : width;
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        const double inch = units[i].per_inch;
        const bool in_range =
            width >= inch && width <= 40 * inch && height >= inch && height <= 40 * inch;
        if (in_range &&
            (*rest ? strcmp(rest, units[i].name) == 0 : call_accept(call, units[i].name))) {
            options->width = width / inch;
            options->height = has_height ? height / inch : 0;
            return true;
        }
    }
    return REFUSE(
        call, "a size reads 8.5cm or 5x3in, in cm, mm, in or pt, from 1 to 40 inches; not '%.40s'",
        word->text);
}

static bool accept_switch(PlotOptions *options, Call *call) {
    for (size_t i = 0; i < COUNT_OF(SCALES); i++) {
        if (call_accept(call, SCALES[i].name)) {
            options->x.scale = SCALES[i].x;
            options->y.scale = SCALES[i].y;
            return true;
        }
    }
    const size_t start = call->next;
    options->large |= call_accept(call, "large");
    options->in_terminal |= call_accept(call, "terminal");
    options->together |= call_accept(call, "compare");
    return call->next > start;
}

static bool refuse_unknown(Call *call) {
    const Word *word = call_peek(call);
    Nearest nearest = {.typed = word->key};
    for (const char *rest = PLOT_COMPLETIONS; strchr(rest, ' '); rest = strchr(rest, ' ') + 1)
        nearest_offer(&nearest, string_slice(call->arena, rest, strcspn(rest, " ")));
    for (size_t i = 0; i < call->session.entries.count; i++)
        nearest_offer(&nearest, call->session.entries.items[i].name);
    return REFUSE(call, "'%.40s' is no option of a plot, and no program; %s", word->text,
                  nearest_advice(call->arena, &nearest,
                                 strchr(word->key, '.')
                                     ? "a file comes after 'to', in quotes if it has spaces"
                                     : "see 'help plot'"));
}

static bool read_option(PlotOptions *options, Call *call) {
    for (size_t i = 0; i < COUNT_OF(LAYERS); i++) {
        const bool yields =
            LAYERS[i].layer & (LAYER_MARTINGALES | LAYER_BAND); /* to a pin's name */
        if (!(yields && session_find(&call->session, LAYERS[i].name)) &&
            call_accept(call, LAYERS[i].name)) {
            options->layers |= LAYERS[i].layer;
            const bool counted = LAYERS[i].layer == LAYER_SAMPLED && call_at_number(call) &&
                                 !strstr(call_peek(call)->plain, "..");
            return !counted || call_count(call, &options->runs, "the number of runs", 1, MAX_COUNT);
        }
    }
    if (accept_switch(options, call))
        return true;
    if (call_accept(call, "to"))
        return (options->file = call_output(call, KIND_OTHER)) &&
               plot_check_extension(options->file, call->error);
    if (call_accept(call, "mark"))
        return read_mark(options, call);
    if (call_accept(call, "title")) {
        const Word *title = call_take(call, "the title");
        options->title = title ? title->text : NULL;
        return title;
    }
    const size_t start = call->next;
    variants_take_named(&options->entries, call);
    if (call->next > start)
        return true;
    if (call_accept(call, "full")) {
        options->full = true;
        return true;
    }
    if (call_accept(call, "size") || call_at(call, "column"))
        return read_size(options, call);
    if (call_accept(call, "y"))
        return read_axis(&options->y, call, true);
    if (call_accept(call, "range") || call_accept(call, "from") || call_at_number(call))
        return read_axis(&options->x, call, false);
    return refuse_unknown(call);
}

bool plot_options_read(PlotOptions *options, Call *call) {
    while (call_peek(call))
        if (!read_option(options, call))
            return false;
    if (options->together && options->entries.count == 0)
        options->entries = variants_of_session(call);
    return true;
}
