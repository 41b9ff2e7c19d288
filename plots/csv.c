#include "plots/csv.h"

#include "plots/quote.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

static const char *const ROLE_NAMES[] = {
    [CURVE_BEST] = "best",       [CURVE_FAMILY] = "family",         [CURVE_METHOD] = "method",
    [CURVE_MOMENT] = "moment",   [CURVE_PREVIOUS] = "previous",     [CURVE_EXACT] = "exact",
    [CURVE_SAMPLED] = "sampled", [CURVE_MARTINGALE] = "martingale",
};

static const char *text_field(Arena *arena, const char *label) {
    const char *clean = label_clean(arena, label, SIZE_MAX);
    const char first = clean[strspn(clean, " ")];
    Text field = {.arena = arena};
    /* A spreadsheet would run such a field as a formula, quoted or not. */
    text_add(&field, first && strchr("=+-@", first) ? "\"'" : "\"");
    for (; *clean; clean++)
        text_add_bytes(&field, *clean == '"' ? "\"\"" : clean, *clean == '"' ? 2 : 1);
    text_add(&field, "\"");
    return text_string(&field);
}

static const char *number_field(Arena *arena, double value) {
    return isfinite(value) ? quote_number(arena, value) : "";
}

static const char *name_of(Arena *arena, const PlotCurve *curve) {
    if (label_width(curve->label) > 0 && label_width(curve->tag) > 0)
        return string_format(arena, "%s, %s", curve->label, curve->tag);
    return label_width(curve->label) > 0 ? curve->label : curve->tag;
}

static void add_curve(Text *csv, const char *panel, const PlotCurve *curve) {
    Arena *arena = csv->arena;
    const char *name = text_field(arena, name_of(arena, curve));
    for (size_t i = 0; i < curve->points.count; i++) {
        const PlotPoint point = curve->points.items[i];
        const bool has_interval = point.low != 0 || point.high != 0;
        text_printf(csv, "%s,%s,%s,%s,%s,%s,%s\n", panel, name, ROLE_NAMES[curve->role],
                    number_field(arena, point.x), number_field(arena, point.y),
                    number_field(arena, has_interval ? point.low : NAN),
                    number_field(arena, has_interval ? point.high : NAN));
    }
}

void csv_add_figure(Text *csv, const Figure *figure) {
    text_add(csv, "panel,curve,role,x,y,low,high\n");
    for (size_t i = 0; i < figure->panels.count; i++) {
        const PlotPanel *panel = &figure->panels.items[i];
        const char *name = label_width(panel->title) > 0 ? text_field(csv->arena, panel->title)
                                                         : string_format(csv->arena, "%zu", i + 1);
        for (size_t j = 0; j < panel->curves.count; j++)
            add_curve(csv, name, &panel->curves.items[j]);
    }
}
