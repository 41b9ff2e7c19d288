#include "plots/plotter.h"

#include "plots/csv.h"
#include "plots/device.h"
#include "plots/file.h"
#include "plots/script.h"
#include "plots/textplot.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* A figure that is ready to draw. */
typedef struct {
    const Figure *figure;
    const Axes *axes;
    PageLayout layout;
} Drawing;

/* The figure without the curves that are data only. */
static const Figure *visible_part(Arena *arena, const Figure *figure) {
    Figure *visible = arena_copy(arena, figure, 1, sizeof *figure);
    visible->panels.items =
        arena_copy(arena, figure->panels.items, figure->panels.count, sizeof(PlotPanel));
    for (size_t i = 0; i < figure->panels.count; i++) {
        const PlotPanel *whole = &figure->panels.items[i];
        PlotPanel *panel = &visible->panels.items[i];
        memset(&panel->curves, 0, sizeof panel->curves);
        for (size_t j = 0; j < whole->curves.count; j++)
            if (!whole->curves.items[j].data_only)
                LIST_PUSH(arena, &panel->curves, whole->curves.items[j]);
    }
    return visible;
}

static bool prepare(Drawing *drawing, Arena *arena, const Figure *whole, double shape,
                    Error *error) {
    const Figure *figure = visible_part(arena, whole);
    *drawing = (Drawing){.figure = figure, .axes = axes_fit(arena, figure, true, error)};
    if (!drawing->axes)
        return false;
    drawing->layout = layout_of(arena, figure, shape);
    return figure->width <= 0 || layout_has_room(&drawing->layout) ||
           FAIL(error, NOWHERE, "the figure does not fit in that size; give a larger one");
}

static const char *script_of(Arena *arena, const char *setup, const Drawing *drawing,
                             Notation notation) {
    Text script = {.arena = arena};
    text_add(&script, setup);
    script_add_figure(&script, drawing->figure, drawing->axes, &drawing->layout, notation);
    return text_string(&script);
}

/* gnuplot leaves the > of a label as it is, which after ]] is not XML. */
static void mend_svg(Text *svg) {
    const char *rest = text_string(svg);
    *svg = (Text){.arena = svg->arena};
    for (const char *fault; (fault = strstr(rest, "]]>")) != NULL; rest = fault + strlen("]]>")) {
        text_add_bytes(svg, rest, (size_t)(fault - rest));
        text_add(svg, "]]&gt;");
    }
    text_add(svg, rest);
}

static bool render(Text *picture, Plotter *plotter, const Drawing *drawing, Device device,
                   double zoom, Error *error) {
    const char *setup = device_setup(picture->arena, device, &drawing->layout, zoom);
    const char *script = script_of(picture->arena, setup, drawing,
                                   device == DEVICE_TIKZ ? NOTATION_TEX : NOTATION_ENHANCED);
    if (!gnuplot_draw(picture, &plotter->renderer, script, plotter->patience, error))
        return false;
    if (device == DEVICE_SVG)
        mend_svg(picture);
    return true;
}

static bool is_set(const char *variable) {
    const char *value = getenv(variable);
    return value && *value;
}

static bool has_display(void) {
#ifdef __APPLE__
    if (!is_set("SSH_CONNECTION"))
        return true;
#endif
    return is_set("DISPLAY") || is_set("WAYLAND_DISPLAY");
}

/* Asks gnuplot which terminals it was built with. */
static GnuplotResult find_window_terminal(Plotter *plotter, Arena *arena, Error *error) {
    static const char *const BEST_FIRST[] = {"wxt", "qt", "aqua", "x11"};
    Text names = {.arena = arena};
    const GnuplotResult result =
        gnuplot_run(&names, &plotter->window,
                    "set print '/dev/stdout'\nprint '', GPVAL_TERMINALS, ''\nset print",
                    plotter->patience, error);
    if (result != GNUPLOT_DONE)
        return result;
    for (size_t i = 0; i < COUNT_OF(BEST_FIRST); i++) {
        if (strstr(text_string(&names), string_format(arena, " %s ", BEST_FIRST[i]))) {
            plotter->window_terminal = BEST_FIRST[i];
            return GNUPLOT_DONE;
        }
    }
    gnuplot_stop(&plotter->window, false);
    error_set(error, NOWHERE, "this gnuplot cannot open windows (Debian's gnuplot-x11 can)");
    return GNUPLOT_REFUSED;
}

static WindowResult draw_window(Plotter *plotter, Arena *arena, const Figure *figure,
                                Error *error) {
    Drawing drawing;
    if (!prepare(&drawing, arena, figure, 0, error))
        return WINDOW_FAILED;
    if (!has_display()) {
        error_set(error, NOWHERE, "there is no display for a window: DISPLAY is not set");
        return WINDOW_UNAVAILABLE;
    }
    GnuplotResult result =
        plotter->window_terminal ? GNUPLOT_DONE : find_window_terminal(plotter, arena, error);
    if (result == GNUPLOT_DONE) {
        const char *setup = device_window_setup(arena, plotter->window_terminal, &drawing.layout);
        const bool only_ascii = strcmp(plotter->window_terminal, "x11") == 0;
        const Notation notation = only_ascii ? NOTATION_PLAIN : NOTATION_ENHANCED;
        result = gnuplot_run(NULL, &plotter->window, script_of(arena, setup, &drawing, notation),
                             plotter->patience, error);
    }
    if (result == GNUPLOT_MISSING || result == GNUPLOT_INTERRUPTED)
        return WINDOW_FAILED;
    return result == GNUPLOT_DONE ? WINDOW_DRAWN : WINDOW_UNAVAILABLE;
}

WindowResult plotter_window(Plotter *plotter, const Figure *figure, Error *error) {
    Arena scratch = {0};
    const WindowResult result = draw_window(plotter, &scratch, figure, error);
    arena_clear(&scratch);
    return result;
}

static unsigned within(unsigned value, unsigned fallback, unsigned least, unsigned most) {
    return value == 0 ? fallback : value < least ? least : value > most ? most : value;
}

static bool draw_screen(Text *picture, Plotter *plotter, const Figure *figure, PlotScreen screen,
                        Error *error) {
    screen.columns = within(screen.columns, 80, 30, 400);
    screen.rows = within(screen.rows, 24, 1, 200);
    if (screen.kind != SCREEN_SIXEL)
        return textplot_draw(picture, plotter, visible_part(picture->arena, figure), screen, error);
    const double width = within(screen.width, 8 * screen.columns, 240, 4000);
    const double height = within(screen.height, 16 * screen.rows, 160, 4000);
    Drawing drawing;
    if (!prepare(&drawing, picture->arena, figure, fmin(width / height, 2), error))
        return false;
    const double zoom = fmin(width / drawing.layout.width, height / drawing.layout.height);
    if (!render(picture, plotter, &drawing, DEVICE_SIXEL, zoom, error))
        return false;
    text_add(picture, picture->bytes[picture->length - 1] == '\n' ? "" : "\n");
    return true;
}

bool plotter_screen(Text *bytes, Plotter *plotter, const Figure *figure, PlotScreen screen,
                    Error *error) {
    Arena scratch = {0};
    Text picture = {.arena = &scratch};
    const bool drawn = draw_screen(&picture, plotter, figure, screen, error);
    if (drawn)
        text_add_bytes(bytes, picture.bytes, picture.length);
    arena_clear(&scratch);
    return drawn;
}

typedef struct {
    const char *extension;
    enum { AS_PICTURE, AS_SCRIPT, AS_CSV } kind;
    Device device; /* for a script, the one that it suggests */
    double zoom;
} Format;

static const Format FORMATS[] = {
    {".csv", .kind = AS_CSV},
    {".png", AS_PICTURE, DEVICE_PNG, 2},
    {".svg", AS_PICTURE, DEVICE_SVG, 1},
    {".pdf", AS_PICTURE, DEVICE_PDF, 1},
    {".tex", AS_PICTURE, DEVICE_TIKZ, 1},
    {".tikz", AS_PICTURE, DEVICE_TIKZ, 1},
    {".gp", AS_SCRIPT, DEVICE_PDF, 1},
    {".gnuplot", AS_SCRIPT, DEVICE_PDF, 1},
};

static const Format *format_of(const char *path, Error *error) {
    const char *extension = strrchr(path, '.');
    for (size_t i = 0; extension && i < COUNT_OF(FORMATS); i++)
        if (strcasecmp(extension, FORMATS[i].extension) == 0)
            return &FORMATS[i];
    error_set(error, NOWHERE,
              "end the file's name in .png, .svg, .pdf, .tex or .tikz (TikZ), .gp or .gnuplot (a "
              "script) or .csv: '%s' names no format",
              path);
    return NULL;
}

bool plot_needs_tikz(const char *path) {
    const Format *format = format_of(path, &(Error){0});
    return format && format->kind == AS_PICTURE && format->device == DEVICE_TIKZ;
}

/* gnuplot begins with a path around the page. It is made the bounding box, or else the padding of
 * the outer labels would widen the picture and overfill its column. */
static void add_tikz(Text *content, const char *picture) {
    text_add(content, "% To be \\input in a document with \\usepackage{gnuplot-lua-tikz}, "
                      "which comes with gnuplot.\n");
    const char *page = strstr(picture, "\\path (0.000,0.000) rectangle");
    if (page) {
        text_add_bytes(content, picture, (size_t)(page - picture));
        text_add(content, "\\useasboundingbox");
        picture = page + strlen("\\path");
    }
    text_add(content, picture);
}

static bool compose(Text *content, Plotter *plotter, const Figure *figure, const Format *format,
                    Error *error) {
    Arena *arena = content->arena;
    Drawing drawing;
    if (!prepare(&drawing, arena, figure, 0, error))
        return false;
    if (format->kind == AS_CSV) {
        csv_add_figure(content, figure);
        return true;
    }
    if (format->kind == AS_SCRIPT) {
        const char *setup =
            string_format(arena,
                          "# To see the figure:  gnuplot -p THIS_FILE\n"
                          "# To write a PDF:     gnuplot -e \"pdf='figure.pdf'\" THIS_FILE\n"
                          "if (exists('pdf')) {\n%sset output pdf\n}\n",
                          device_setup(arena, format->device, &drawing.layout, format->zoom));
        text_add(content, script_of(arena, setup, &drawing, NOTATION_ENHANCED));
        return true;
    }
    if (format->device != DEVICE_TIKZ)
        return render(content, plotter, &drawing, format->device, format->zoom, error);
    Text picture = {.arena = arena};
    if (!render(&picture, plotter, &drawing, format->device, format->zoom, error))
        return false;
    add_tikz(content, text_string(&picture));
    return true;
}

static bool write_as(const Format *format, Plotter *plotter, const Figure *figure, const char *path,
                     Error *error) {
    Arena scratch = {0};
    Text content = {.arena = &scratch};
    const bool written = compose(&content, plotter, figure, format, error) &&
                         file_replace(path, content.bytes, content.length, error);
    arena_clear(&scratch);
    return written;
}

bool plotter_file(Plotter *plotter, const Figure *figure, const char *path, Error *error) {
    const Format *format = format_of(path, error);
    return format && write_as(format, plotter, figure, path, error);
}

bool plot_check_extension(const char *path, Error *error) {
    return format_of(path, error) != NULL;
}

bool plot_write_csv(const Figure *figure, const char *path, Error *error) {
    return write_as(format_of(".csv", error), &(Plotter){0}, figure, path, error);
}

void plotter_close(Plotter *plotter, bool keep_window) {
    gnuplot_stop(&plotter->renderer, false);
    if (keep_window && plotter->window.pid != 0) {
        /* Only now, so that the window of a session that is killed goes with it. */
        Arena scratch = {0};
        Error ignored;
        gnuplot_run(NULL, &plotter->window,
                    string_format(&scratch, "set terminal %s persist", plotter->window_terminal),
                    plotter->patience, &ignored);
        arena_clear(&scratch);
    }
    gnuplot_stop(&plotter->window, keep_window);
}
