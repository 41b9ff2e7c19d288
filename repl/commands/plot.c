#include "repl/commands/plot.h"

#include "repl/base/console.h"
#include "repl/commands/figure.h"
#include "repl/commands/table.h"
#include "repl/worker/signals.h"

static bool draw_in_terminal(Call *call, const Figure *figure) {
    enum { ROWS_FOR_TEXT = 4, MOST_ROWS = 40, LEAST_ROWS = 14 };
    const Shell *shell = call->shell;
    const ConsoleSize size =
        shell->json ? (ConsoleSize){.columns = 80, .rows = 24} : console_size(stdout);
    /* A live plot leaves room for the table above it. */
    const size_t taken = ROWS_FOR_TEXT + (call->automatic ? call->entry->problem.order + 1 : 0);
    const size_t room = size.rows > taken + LEAST_ROWS ? size.rows - taken : LEAST_ROWS;
    PlotScreen screen = {.columns = size.columns,
                         .rows = (unsigned)(room < MOST_ROWS ? room : MOST_ROWS),
                         .width = size.width};
    screen.height = size.height / size.rows * screen.rows;
    if (!shell->json && call->session.preferences.display == DISPLAY_SIXEL)
        screen.kind = SCREEN_SIXEL;
    else if (!shell->json && console_has_colour(stdout))
        screen.kind = SCREEN_ANSI;
    if (!plotter_screen(&call->picture, &call->shell->plotter, figure, screen, call->error))
        return false;
    put_text(call->result, "shown", "terminal");
    if (shell->json)
        put_text(call->result, "picture", text_string(&call->picture));
    return true;
}

static bool wants_terminal(const Call *call, const PlotOptions *options) {
    return options->in_terminal || call->session.preferences.display != DISPLAY_AUTO;
}

bool plot_draw(Call *call, const PlotOptions *options) {
    Plotter *plotter = &call->shell->plotter;
    Figure figure;
    if (!figure_build(&figure, call, options))
        return false;
    if (options->file) {
        put_text(call->result, "shown", "file");
        put_text(call->result, "file", options->file);
        if (!call->automatic)
            call_say(call, "Wrote %s.%s", options->file,
                     plot_needs_tikz(options->file)
                         ? " Your document needs \\usepackage{gnuplot-lua-tikz}."
                         : "");
        return plotter_file(plotter, &figure, options->file, call->error);
    }
    if (wants_terminal(call, options))
        return draw_in_terminal(call, &figure);
    const WindowResult result = plotter_window(plotter, &figure, call->error);
    put_text(call->result, "shown", "window");
    return result == WINDOW_UNAVAILABLE ? draw_in_terminal(call, &figure) : result == WINDOW_DRAWN;
}

/* A live window or file must not go on showing a bound that no longer holds. In a terminal the old
 * plot has scrolled away. */
static void withdraw(Call *call, const PlotOptions *options, const char *state) {
    Figure figure;
    if (!figure_faded(&figure, call, options, state))
        return;
    Error ignored;
    const sig_atomic_t stopping = interrupted; /* that Ctrl-C was meant for the solve */
    interrupted = 0;
    if (options->file)
        plotter_file(&call->shell->plotter, &figure, options->file, &ignored);
    else if (!wants_terminal(call, options))
        plotter_window(&call->shell->plotter, &figure, &ignored);
    interrupted |= stopping;
}

static bool run_plot(Call *call) {
    PlotOptions options = {0};
    if (!plot_options_read(&options, call))
        return false;
    options.live = call->automatic && options.entries.count == 0;
    if (!call->automatic)
        return plot_draw(call, &options);
    if (call->unsolved || !plot_draw(call, &options)) {
        const bool unfinished = call->unsolved || interrupted;
        if (!unfinished)
            put_warning(call->result, "plot", 0, call->error->message);
        withdraw(call, &options, unfinished ? "not finished" : "no bound");
    }
    return true;
}

const Command PLOT = {
    .name = "plot",
    .summary = "draw the tail bound",
    .usage = "plot [OPTION]... [to FILE]",
    .details = "The martingales' bound is black, and the proved band around the truth is red. The "
               "program's pins are drawn too, samples once 'simulate' was run, and a sweep until "
               "the next change. It needs gnuplot, and appears in a window where there is one, and "
               "else in the terminal.",
    .terms = PLOT_TERMS,
    .example = "plot 0..2000 exact mark 400\nplot methods large to tail.pdf",
    .completions = PLOT_COMPLETIONS,
    .needs_program = true,
    .run = run_plot,
    .view = view_message,
};

/* `live on` keeps its options as words, for the shell to plot with after each change. */
static void start_live(Live *live, const Call *call, size_t first) {
    live_stop(live);
    live->on = true;
    for (size_t i = first; i < call->words.count; i++) {
        const Word *word = &call->words.items[i];
        const char *text = string_copy(&live->arena, word->text);
        LIST_PUSH(&live->arena, &live->options, word_of(&live->arena, text, word->quoted));
    }
}

static bool run_live(Call *call) {
    Live *live = &call->shell->live;
    if (call_accept(call, "off")) {
        if (!call_end(call))
            return false;
        live_stop(live);
    } else if (call_peek(call)) {
        call_accept(call, "on");
        const size_t first = call->next;
        PlotOptions options = {0};
        if (!plot_options_read(&options, call))
            return false;
        start_live(live, call, first);
        call->redraw = true;
    }
    put_flag(call->result, "live", live->on);
    call_say(call, "Live plots are %s.", live->on ? "on" : "off");
    return true;
}

const Command LIVE = {
    .name = "live",
    .summary = "redraw the plot after every change",
    .usage = "live on [OPTION]... [to FILE]\nlive off",
    .details = "It takes the options of 'plot'. The curve from before the last change stays, "
               "faint, for comparison.",
    .example = "live on 0..3000\norder +2\nlive off",
    .completions = "on off | " PLOT_COMPLETIONS,
    .run = run_live,
    .view = view_message,
};
