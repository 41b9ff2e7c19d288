#include "plots/raster.h"

#include "plots/trace.h"

#include <math.h>

Raster raster_fit(Arena *arena, const PlotPanel *panel, Axes axes, int columns, int rows) {
    Raster raster = {.up = rows - 3};
    raster.y = ticks_upward(arena, axes.y, NOTATION_PLAIN, raster.up);
    raster.left = (int)raster.y.width + 1;
    raster.right = (int)tag_width(panel) + 2;
    raster.x = ticks_across(arena, axes.x, NOTATION_PLAIN, columns - raster.left - raster.right);
    const int overhang = (int)raster.x.width / 2 + 2; /* of the numbers at the axis' ends */
    raster.left = raster.left > overhang ? raster.left : overhang;
    raster.right = raster.right > overhang ? raster.right : overhang;
    raster.across = (int)fmax(columns - raster.left - raster.right - 2, 8);
    return raster;
}

static void add_ticks(Text *script, char name, const Ticks *ticks, Scale scale, int cells) {
    text_printf(script, "set %crange [-1:%d]\nset %ctics (", name, cells, name);
    for (size_t i = 0; i < ticks->list.count; i++)
        text_printf(script, "%s'%s' %ld", i > 0 ? ", " : "", ticks->list.items[i].label,
                    lround(scale_position(scale, ticks->list.items[i].value) * cells));
    text_add(script, ")\n");
}

/* The cells of one glyph, as a block of data and the part of the plot command that draws it. */
typedef struct {
    const Raster *raster;
    Text data, plot;
    bool *filled; /* column by column */
    size_t blocks;
} Pen;

static void fill(const Pen *pen, double column, double row) {
    pen->filled[lround(column) * (pen->raster->up + 1) + lround(row)] = true;
}

/* A cell in each column that a flat segment crosses, or in each row that a steep one does. */
static void fill_segment(const Pen *pen, Spot from, Spot to) {
    const double x = from.across * pen->raster->across;
    const double y = from.up * pen->raster->up;
    const double dx = to.across * pen->raster->across - x;
    const double dy = to.up * pen->raster->up - y;
    const bool flat = fabs(dx) >= fabs(dy);
    const double start = flat ? x : y;
    const double length = flat ? dx : dy;
    const long last = lround(floor(fmax(start, start + length) + 1e-9));
    for (long cell = lround(ceil(fmin(start, start + length) - 1e-9)); cell <= last; cell++) {
        const double t = length == 0 ? 0 : fmin(fmax(((double)cell - start) / length, 0), 1);
        fill(pen, x + t * dx, y + t * dy);
    }
}

static void fill_upright(const Pen *pen, double across, double low, double high) {
    fill_segment(pen, (Spot){.across = across, .up = low}, (Spot){.across = across, .up = high});
}

/* Draws the filled cells, and empties them. */
static void stamp(Pen *pen, char glyph) {
    const int rows = pen->raster->up + 1;
    Text cells = {.arena = pen->data.arena};
    for (int cell = 0; cell < (pen->raster->across + 1) * rows; cell++) {
        if (pen->filled[cell])
            text_printf(&cells, "%d %d\n", cell / rows, cell % rows);
        pen->filled[cell] = false;
    }
    if (cells.length == 0)
        return;
    text_printf(&pen->data, "$curve%zu << END\n%sEND\n", ++pen->blocks, cells.bytes);
    text_printf(&pen->plot, ", $curve%zu with points pt \"\\%03o\"", pen->blocks, (unsigned)glyph);
}

static void draw_line(Pen *pen, Trace trace, char glyph) {
    for (size_t i = 1; i < trace.count; i++)
        if (trace.items[i].joined)
            fill_segment(pen, trace.items[i - 1], trace.items[i]);
    stamp(pen, glyph);
}

static void draw_samples(Pen *pen, Trace trace, char glyph) {
    for (size_t i = 0; i < trace.count; i++)
        fill_upright(pen, trace.items[i].across, trace.items[i].low, trace.items[i].high);
    stamp(pen, '|');
    for (size_t i = 0; i < trace.count; i++)
        if (trace.items[i].up >= 0)
            fill(pen, trace.items[i].across * pen->raster->across,
                 trace.items[i].up * pen->raster->up);
    stamp(pen, glyph);
}

const char *raster_script(Arena *arena, const Raster *raster, const PlotPanel *panel, Axes axes,
                          const Legend *legend) {
    Pen pen = {.raster = raster,
               .data = {.arena = arena},
               .plot = {.arena = arena},
               .filled = NEW(arena, bool, (size_t)((raster->across + 1) * (raster->up + 1)))};
    text_printf(&pen.data,
                "reset\nset terminal dumb mono nofeed noenhanced size %d,%d\n"
                "unset key\nset border 3\nset tics nomirror scale 0\n"
                "set lmargin %d\nset rmargin %d\nset tmargin 0\nset bmargin 1\n",
                raster->left + raster->across + raster->right + 2, raster->up + 3, raster->left,
                raster->right);
    add_ticks(&pen.data, 'x', &raster->x, axes.x, raster->across);
    add_ticks(&pen.data, 'y', &raster->y, axes.y, raster->up);
    for (size_t i = 0; i < panel->marks.count; i++) {
        const double across = scale_position(axes.x, panel->marks.items[i].x);
        if (across >= 0 && across <= 1)
            fill_upright(&pen, across, 0, 1);
    }
    stamp(&pen, MARK_GLYPH);
    const PlotCurve **curves = curves_back_to_front(arena, panel);
    for (size_t i = 0; i < panel->curves.count; i++) {
        const Trace trace = trace_curve(arena, curves[i], axes);
        const char glyph = legend_look(legend, curves[i]).glyph;
        const Band band = trace_band(arena, curves[i], axes);
        const char edge = (char)(curves[i]->role == CURVE_EXACT ? glyph : BAND_GLYPH);
        draw_line(&pen, band.lower, edge);
        draw_line(&pen, band.upper, edge);
        if (curves[i]->role == CURVE_SAMPLED)
            draw_samples(&pen, trace, glyph);
        else
            draw_line(&pen, trace, glyph);
    }
    return string_format(arena, "%splot NaN%s\n", pen.data.bytes, text_string(&pen.plot));
}
