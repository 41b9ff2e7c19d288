#include "plots/legend.h"

#include <string.h>

static const Look BY_ROLE[] = {
    [CURVE_BEST] = {"#000000", "solid", 2.6, '*', "1", 0},
    [CURVE_MARTINGALE] = {"#000000", "solid", 2.6, '*', "1", 0},
    [CURVE_FAMILY] = {.width = 2},
    [CURVE_METHOD] = {.width = 1.4},
    [CURVE_MOMENT] = {"#999999", "solid", 0.9, '.', "38;5;244", 0},
    [CURVE_PREVIOUS] = {"#b9c4d4", "(4,4)", 2.2, '~', "38;5;103", 0},
    [CURVE_EXACT] = {"#d7261e", "solid", 1.6, '#', "38;5;160", 0},
    [CURVE_SAMPLED] = {"#d7261e", "solid", 1, 'o', "38;5;160", 0},
};

static const int POINTS[] = {7, 4, 9, 12}; /* a disc, an open square, a triangle, an open diamond */

/* Okabe and Ito's palette for colour-blind readers, without its faint yellow and without the
 * vermilion that would pass for the truth. The three lists have coprime lengths, so that their
 * combinations repeat late. */
static const char *const COLOURS[][2] = {{"#0072b2", "38;5;32"},
                                         {"#e69f00", "38;5;172"},
                                         {"#009e73", "38;5;36"},
                                         {"#cc79a7", "38;5;175"},
                                         {"#56b4e9", "38;5;74"}};
static const char *const DASHES[] = {"solid",      "(10,5)", "(2,4)",
                                     "(12,4,2,4)", "(5,5)",  "(10,4,2,4,2,4)"};
static const char GLYPHS[] = "+x=%@&$svnz";

/* `index` counts the entries of families and methods, or else those of the role. */
static Look look_for(CurveRole role, size_t index) {
    Look look = BY_ROLE[role];
    look.point = POINTS[index % COUNT_OF(POINTS)];
    if (!look.colour) {
        look.colour = COLOURS[index % COUNT_OF(COLOURS)][0];
        look.ansi = COLOURS[index % COUNT_OF(COLOURS)][1];
        look.dashes = DASHES[index % COUNT_OF(DASHES)];
        look.glyph = GLYPHS[index % strlen(GLYPHS)];
    }
    return look;
}

static const char *label_of(const PlotCurve *curve) {
    return curve->label ? curve->label : "";
}

/* The index of the curve's entry, or the count if it has none. */
static size_t find(const Legend *legend, const PlotCurve *curve) {
    size_t i = 0;
    while (i < legend->count && (legend->items[i].role != curve->role ||
                                 strcmp(legend->items[i].label, label_of(curve)) != 0))
        i++;
    return i;
}

static bool is_chosen(const Figure *figure, size_t colour) {
    for (size_t i = 0; i < figure->panels.count; i++)
        for (size_t j = 0; j < figure->panels.items[i].curves.count; j++)
            if (figure->panels.items[i].curves.items[j].colour == colour)
                return true;
    return false;
}

/* The curve's index in the palette. `*last` is the last colour that was handed out. */
static size_t palette_index(const Figure *figure, const PlotCurve *curve, size_t *last) {
    if (curve->colour > 0)
        return curve->colour - 1;
    do
        ++*last;
    while (is_chosen(figure, *last));
    return *last - 1;
}

Legend legend_of(Arena *arena, const Figure *figure) {
    Legend legend = {0};
    size_t last_colour = 0;
    for (CurveRole role = CURVE_BEST; role <= CURVE_SAMPLED; role++) {
        const size_t first = legend.count;
        for (size_t i = 0; i < figure->panels.count; i++) {
            const PlotPanel *panel = &figure->panels.items[i];
            for (size_t j = 0; j < panel->curves.count; j++) {
                const PlotCurve *curve = &panel->curves.items[j];
                if (curve->role != role || find(&legend, curve) < legend.count)
                    continue;
                const size_t index = BY_ROLE[role].colour
                                         ? legend.count - first
                                         : palette_index(figure, curve, &last_colour);
                LIST_PUSH(arena, &legend,
                          (LegendEntry){role, label_of(curve), look_for(role, index)});
            }
        }
    }
    return legend;
}

Look legend_look(const Legend *legend, const PlotCurve *curve) {
    return legend->items[find(legend, curve)].look;
}

const PlotCurve **curves_back_to_front(Arena *arena, const PlotPanel *panel) {
    static const CurveRole ORDER[] = {CURVE_MOMENT, CURVE_PREVIOUS,   CURVE_FAMILY, CURVE_SAMPLED,
                                      CURVE_BEST,   CURVE_MARTINGALE, CURVE_METHOD, CURVE_EXACT};
    const PlotCurve **curves = NEW(arena, const PlotCurve *, panel->curves.count);
    size_t count = 0;
    for (size_t i = 0; i < COUNT_OF(ORDER); i++)
        for (size_t j = 0; j < panel->curves.count; j++)
            if (panel->curves.items[j].role == ORDER[i])
                curves[count++] = &panel->curves.items[j];
    return curves;
}
