/* Draws figures through gnuplot: in a window, for a terminal, or to a file.
 *
 * gnuplot is looked for on PATH, started at first need and kept, so that a redraw is quick. One
 * that died is started again; one that hangs is killed. It has a session of its own, so Ctrl-C at
 * the terminal does not reach it, and it shares none of the caller's standard streams. */
#ifndef TAILBOUND_PLOTS_PLOTTER_H
#define TAILBOUND_PLOTS_PLOTTER_H

#include "engine/base/error.h"
#include "plots/figure.h"
#include "plots/gnuplot.h"

/* Start with `Plotter plotter = {.patience = {.interrupt = &flag}}`; end with plotter_close. */
typedef struct {
    Patience patience;
    Gnuplot renderer;            /* for files and terminals */
    Gnuplot window;              /* for the window, which so stays alive while a file is drawn */
    const char *window_terminal; /* gnuplot's name for the window system, once it is known */
} Plotter;

typedef enum { SCREEN_PLAIN, SCREEN_ANSI, SCREEN_SIXEL } ScreenKind;

/* The room that the picture may take. Several panels may take more rows than given. */
typedef struct {
    ScreenKind kind;
    unsigned columns, rows; /* 0 means 80 and 24 */
    unsigned width, height; /* in pixels, for sixel; 0 guesses them from columns and rows */
} PlotScreen;

typedef enum {
    WINDOW_DRAWN,
    WINDOW_UNAVAILABLE, /* the error says why; draw in the terminal instead */
    WINDOW_FAILED,      /* a bad figure, no gnuplot, or an interrupt */
} WindowResult;

/* Draws in the one window, and opens it again if it was closed. With no display, it answers
 * WINDOW_UNAVAILABLE at once. */
WindowResult plotter_window(Plotter *plotter, const Figure *figure, Error *error);

/* Appends the bytes to print, which end in a newline. */
bool plotter_screen(Text *bytes, Plotter *plotter, const Figure *figure, PlotScreen screen,
                    Error *error);

/* The extension chooses the format: .png, .svg, .pdf, .tex or .tikz (a picture to \input), and,
 * with no need of gnuplot, .gp or .gnuplot (a script that stands alone) and .csv. A failure
 * leaves an existing file as it was. */
bool plotter_file(Plotter *plotter, const Figure *figure, const char *path, Error *error);

/* Whether plotter_file knows the extension. If not, the error lists those that it knows. */
bool plot_check_extension(const char *path, Error *error);

/* Whether the extension asks for a TikZ picture. */
bool plot_needs_tikz(const char *path);

/* Writes CSV whatever the extension, a row for each point: panel,curve,role,x,y,low,high. */
bool plot_write_csv(const Figure *figure, const char *path, Error *error);

/* Ends gnuplot. With `keep_window`, an open window stays until its user closes it. The plotter
 * can be used again. */
void plotter_close(Plotter *plotter, bool keep_window);

#endif
