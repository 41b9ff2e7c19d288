#include "plots/script.h"

#include "plots/marks.h"
#include "plots/quote.h"
#include "plots/trace.h"

#include <math.h>
#include <string.h>

typedef struct {
    Text *script;
    Arena *arena;
    const PageLayout *layout;
    Notation notation;
    size_t blocks; /* of data, so far */
} Writer;

/* A panel, and the size of its frame in characters and lines. */
typedef struct {
    const PlotPanel *panel;
    Axes axes;
    double letters, lines;
} PlacedPanel;

static const char *quoted(const Writer *writer, const char *label, double room) {
    const char *clean = label_clean(writer->arena, label, (size_t)fmax(room, 8));
    if (writer->notation == NOTATION_TEX)
        clean = quote_tex(writer->arena, clean);
    return quote_gnuplot(writer->arena, clean);
}

/* With proper signs for the comparisons, where the terminal has them. */
static const char *with_signs(const Writer *writer, const char *label) {
    Text text = {.arena = writer->arena};
    for (const char *at = label; at && *at; at++) {
        if (writer->notation == NOTATION_ENHANCED && strchr("<>", *at) && at[1] == '=')
            text_add(&text, *at++ == '<' ? "≤" : "≥");
        else
            text_add_bytes(&text, at, 1);
    }
    return text_string(&text);
}

static const char *axis_label(const Writer *writer, const char *label, double room) {
    return quoted(writer, with_signs(writer, label), room);
}

/* With enough digits to tell a millionth of the range. */
static const char *coordinate(Arena *arena, Scale scale, double position) {
    const double size = fmax(fabs(scale.min), fabs(scale.max)) / (scale.max - scale.min);
    const int digits = (int)fmin(17, 7 + ceil(log10(size)));
    /* Rounding must not put a point outside, where gnuplot would drop it. */
    if (position < 1e-6 || position > 1 - 1e-6)
        return quote_number(arena, position < 0.5 ? scale.min : scale.max);
    return string_format(arena, "%.*g", digits, scale_value(scale, position));
}

static void add_axis(const Writer *writer, char name, Scale scale, const Ticks *ticks) {
    Text *script = writer->script;
    text_printf(script, "unset logscale %c\nset %crange [%s:%s]\n", name, name,
                quote_number(writer->arena, scale.min), quote_number(writer->arena, scale.max));
    if (scale.log)
        text_printf(script, "set logscale %c\n", name);
    text_printf(script, "set %ctics (", name);
    for (size_t i = 0; i < ticks->list.count; i++) {
        const Tick tick = ticks->list.items[i];
        text_printf(script, "%s%s %s", i > 0 ? ", " : "", quote_gnuplot(writer->arena, tick.label),
                    quote_number(writer->arena, fmin(fmax(tick.value, scale.min), scale.max)));
    }
    text_add(script, ")\n");
}

/* Sets the margins and the axes of a panel that has this many characters and lines in all. */
static PlacedPanel add_axes(const Writer *writer, const PlotPanel *panel, Axes axes, double letters,
                            double lines) {
    const PageLayout *layout = writer->layout;
    const double top = label_width(panel->title) > 0 ? 1.8 : 0.7;
    const double bottom = label_width(panel->x.label) > 0 ? 2.9 : 1.8;
    PlacedPanel view = {panel, axes, .lines = lines - top - bottom};
    const Ticks y = ticks_upward(writer->arena, axes.y, writer->notation, view.lines);
    const double numbers = fmax((double)y.width, 4) + 2;
    const double left = numbers + (label_width(panel->y.label) > 0 ? 3.2 : 1);
    const Ticks x = ticks_across(writer->arena, axes.x, writer->notation, letters - left - 5);
    const double right = fmax((double)tag_width(panel) + 1.5, (double)x.width / 2 + 1);
    view.letters = letters - left - right;

    /* gnuplot guesses the size of text differently for each terminal, so we place it ourselves. */
    const double letter = layout->letter / layout->width;
    const double line = layout->line / layout->height;
    text_printf(writer->script,
                "set lmargin at screen left + %.4f\nset rmargin at screen left + %.4f\n"
                "set tmargin at screen top - %.4f\nset bmargin at screen top - %.4f\n",
                left * letter, (letters - right) * letter, top * line, (lines - bottom) * line);
    add_axis(writer, 'x', axes.x, &x);
    add_axis(writer, 'y', axes.y, &y);
    text_printf(writer->script,
                "set label %s noenhanced center at graph 0.5, screen top - %.4f\n"
                "set label %s noenhanced center at graph 0.5, screen top - %.4f\n"
                "set label %s noenhanced center rotate by 90 at screen left + %.4f, graph 0.5\n",
                quoted(writer, panel->title, view.letters + 2 * right), 0.9 * line,
                axis_label(writer, panel->x.label, view.letters), (lines - 0.8) * line,
                axis_label(writer, panel->y.label, view.lines * 2.6), 1.8 * letter);
    return view;
}

static void add_marks(const Writer *writer, const PlacedPanel *view) {
    Arena *arena = writer->arena;
    const MarkPlace *places =
        marks_place(arena, view->panel, view->axes, view->letters, view->lines);
    for (size_t i = 0; i < view->panel->marks.count; i++) {
        const MarkPlace place = places[i];
        if (!place.shown)
            continue;
        const char *clean =
            label_clean(arena, with_signs(writer, view->panel->marks.items[i].label),
                        (size_t)fmax(view->letters, 8));
        const char *label = mark_label(arena, clean, writer->notation);
        const bool enhanced = label && writer->notation == NOTATION_ENHANCED;
        text_printf(writer->script,
                    "set arrow from graph %.5f, 0 to graph %.5f, 1 nohead lc rgb '#555555' "
                    "lw %g dt (4,4)\n"
                    "set label %s %s%s at graph %.5f, %.4f offset %g, 0 front tc rgb '#333333'\n",
                    place.across, place.across, writer->layout->weight,
                    quote_gnuplot(arena, label ? label : clean), enhanced ? "" : "noenhanced ",
                    place.on_right ? "left" : "right", place.across, place.up,
                    place.on_right ? 0.6 : -0.6);
        if (place.dotted)
            text_printf(writer->script,
                        "set label '' at graph %.5f, %.5f front point pt 7 ps %g * point_scale "
                        "lc rgb '#333333'\n",
                        place.across, fmin(fmax(place.dot, 0), 1), 0.7 * writer->layout->weight);
    }
}

static void add_tags(const Writer *writer, const PlacedPanel *view) {
    const double width = ((double)tag_width(view->panel) + 1) / view->letters;
    const Tags tags = trace_tags(writer->arena, view->panel, view->axes, width, 0.7 / view->lines);
    for (size_t i = 0; i < tags.count; i++) {
        const Tag tag = tags.items[i];
        const Look look = legend_look(&writer->layout->legend, tag.curve);
        text_printf(
            writer->script,
            "set label %s noenhanced at graph %.4f, %.4f offset 0.5, %g front tc rgb '%s'\n",
            quoted(writer, tag.curve->tag, TAG_WIDTH), tag.at.across, tag.at.up,
            tag.in_margin ? 0 : 0.6, tag.curve->role == CURVE_MOMENT ? "#666666" : look.colour);
    }
}

static void add_style(const Writer *writer, Text *plot, CurveRole role, Look look) {
    const double weight = writer->layout->weight;
    if (role == CURVE_SAMPLED)
        text_printf(plot, " with points pt %d ps %g * point_scale", look.point, 0.6 * weight);
    else
        text_printf(plot, " with lines dt %s", look.dashes);
    text_printf(plot, " lc rgb '%s' lw %g, \\\n", look.colour, look.width * weight);
}

/* Writes a block of data, and returns its number. With `intervals` it has four columns. */
static size_t add_data(Writer *writer, Trace trace, Axes axes, bool intervals) {
    Arena *arena = writer->arena;
    text_printf(writer->script, "$curve%zu << END\n", ++writer->blocks);
    for (size_t i = 0; i < trace.count; i++) {
        const Spot spot = trace.items[i];
        text_printf(writer->script, "%s%s %s", i == 0 || spot.joined || intervals ? "" : "\n",
                    coordinate(arena, axes.x, spot.across),
                    spot.up < 0 ? "NaN" : coordinate(arena, axes.y, spot.up));
        if (intervals)
            text_printf(writer->script, " %s %s", coordinate(arena, axes.y, spot.low),
                        coordinate(arena, axes.y, spot.high));
        text_add(writer->script, "\n");
    }
    text_add(writer->script, "END\n");
    return writer->blocks;
}

/* Each of these writes a curve's data, and adds to the plot command what draws them. */

static void add_curve(Writer *writer, Text *plot, const PlotCurve *curve, Axes axes) {
    const Trace trace = trace_curve(writer->arena, curve, axes);
    if (trace.count == 0)
        return;
    const bool sampled = curve->role == CURVE_SAMPLED;
    const size_t block = add_data(writer, trace, axes, sampled);
    const Look look = legend_look(&writer->layout->legend, curve);
    if (sampled) /* yerrorbars would blank a disc around each point */
        text_printf(
            plot,
            "  $curve%zu using 1:3:(0):($4-$3) notitle with vectors nohead lc rgb '%s' lw %g, \\\n",
            block, look.colour, look.width * writer->layout->weight);
    text_printf(plot, "  $curve%zu using 1:2 notitle", block);
    add_style(writer, plot, curve->role, look);
}

static void add_band(Writer *writer, Text *plot, const PlotCurve *curve, Axes axes) {
    const Band band = trace_band(writer->arena, curve, axes);
    if (band.area.count == 0)
        return;
    Look look = legend_look(&writer->layout->legend, curve);
    text_printf(plot,
                "  $curve%zu using 1:3:4 notitle with filledcurves fc rgb '%s' "
                "fs transparent solid 0.2 noborder, \\\n",
                add_data(writer, band.area, axes, true), look.colour);
    look.dashes = "solid";
    look.width = 0.8;
    const Trace edges[] = {band.lower, curve->role == CURVE_EXACT ? (Trace){0} : band.upper};
    for (size_t i = 0; i < COUNT_OF(edges); i++) {
        if (edges[i].count == 0)
            continue;
        text_printf(plot, "  $curve%zu using 1:2 notitle", add_data(writer, edges[i], axes, false));
        add_style(writer, plot, curve->role, look);
    }
}

static void add_legend(const Writer *writer, Text *plot) {
    const PageLayout *layout = writer->layout;
    if (layout->legend_rows == 0)
        return;
    text_printf(writer->script,
                "set key at screen 0.5, screen %.4f center center vertical maxrows %zu "
                "Left reverse samplen 3 spacing 1.1 noenhanced\n",
                layout->legend_height / layout->height / 2, layout->legend_rows);
    for (size_t i = 0; i < layout->legend.count; i++) {
        const LegendEntry *entry = &layout->legend.items[i];
        if (!*entry->label)
            continue;
        text_printf(plot, "  NaN title %s",
                    quoted(writer, entry->label, (double)layout->legend_letters));
        add_style(writer, plot, entry->role, entry->look);
    }
}

static void add_panel(Writer *writer, const Figure *figure, size_t index, Axes axes) {
    const PageLayout *layout = writer->layout;
    const PlotPanel *panel = &figure->panels.items[index];
    const size_t row = index / layout->columns;
    const double width = layout->width / (double)layout->columns;
    const double height =
        (layout->height - layout->title_height - layout->legend_height) / (double)layout->rows;
    text_printf(writer->script, "\nunset key\nunset label\nunset arrow\nleft = %.4f\ntop = %.4f\n",
                (double)(index % layout->columns) / (double)layout->columns,
                1 - (layout->title_height + (double)row * height) / layout->height);
    const PlacedPanel view =
        add_axes(writer, panel, axes, width / layout->letter, height / layout->line);
    add_marks(writer, &view);
    add_tags(writer, &view);

    Text plot = {.arena = writer->arena};
    /* The legend goes before every curve. The wxt and x11 terminals of gnuplot 5.4 take the plots
     * before the first one with a title as hidden or not by memory that they never set. */
    if (index == 0) {
        add_legend(writer, &plot);
        text_printf(writer->script, "set label %s noenhanced center at screen 0.5, %.4f\n",
                    quoted(writer, figure->title, layout->width / layout->letter),
                    1 - 0.6 * layout->title_height / layout->height);
    }
    const PlotCurve **curves = curves_back_to_front(writer->arena, panel);
    for (size_t i = 0; i < panel->curves.count; i++)
        add_band(writer, &plot, curves[i], axes);
    for (size_t i = 0; i < panel->curves.count; i++)
        add_curve(writer, &plot, curves[i], axes);
    text_printf(writer->script, "plot \\\n%s  NaN notitle\n", text_string(&plot));
}

void script_add_figure(Text *script, const Figure *figure, const Axes *axes,
                       const PageLayout *layout, Notation notation) {
    Writer writer = {script, script->arena, layout, notation, 0};
    text_printf(script,
                "if (!exists('point_scale')) { point_scale = 1 }\n"
                "reset\nset encoding utf8\nset clip two\n"
                "set border 3 lc rgb '#333333' lw %g\nset tics nomirror out scale 0.6\n"
                "set xtics offset 0, 0.2\nset ytics offset 0.4, 0\n"
                "set grid back lt 1 lc rgb '#ebebeb' lw %g dt solid\n",
                layout->weight, 0.7 * layout->weight);
    if (figure->panels.count > 1)
        text_add(script, "set multiplot\n");
    for (size_t i = 0; i < figure->panels.count; i++)
        add_panel(&writer, figure, i, axes[i]);
    if (figure->panels.count > 1)
        text_add(script, "unset multiplot\n");
}
