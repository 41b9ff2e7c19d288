/* gnuplot draws the axes and the curves. Words and colours are added here, where they can be kept
 * off the curves and where no label can send the terminal an escape sequence. */
#include "plots/textplot.h"

#include "plots/marks.h"
#include "plots/quote.h"
#include "plots/raster.h"
#include "plots/trace.h"

#include <math.h>
#include <string.h>

enum { FEWEST_ROWS = 10, FEWEST_ROWS_OF_SEVERAL = 14, MOST_MOMENTS = 5, SAMPLE_WIDTH = 4, GAP = 3 };

typedef struct {
    Arena *arena;
    Legend legend;
    size_t columns;
    bool coloured;
} Page;

static void add_in_colour(const Page *page, Text *text, const char *ansi, const char *string) {
    if (page->coloured && ansi && *string)
        text_printf(text, "\033[%sm%s\033[0m", ansi, string);
    else
        text_add(text, string);
}

static const char *colour_of_glyph(const Page *page, char glyph) {
    for (size_t i = 0; i < page->legend.count; i++) {
        const LegendEntry *entry = &page->legend.items[i];
        if (entry->look.glyph == glyph || (entry->role == CURVE_SAMPLED && glyph == '|'))
            return entry->look.ansi;
    }
    return NULL;
}

/* `*used` is the width of the line so far. */
static void add_key(const Page *page, Text *text, size_t *used, Look look, const char *label) {
    label = label_clean(page->arena, label, page->columns - SAMPLE_WIDTH);
    const size_t width = SAMPLE_WIDTH + label_width(label);
    if (width == SAMPLE_WIDTH)
        return;
    if (*used > 0) {
        const bool fits = *used + GAP + width <= page->columns;
        text_printf(text, "%*s", fits ? GAP : 1, fits ? "" : "\n");
        *used = fits ? *used + GAP : 0;
    }
    add_in_colour(page, text, look.ansi, (char[]){look.glyph, look.glyph, look.glyph, '\0'});
    text_printf(text, " %s", label);
    *used += width;
}

static const char *legend_lines(const Page *page, const Figure *figure) {
    Text text = {.arena = page->arena};
    size_t used = 0;
    for (size_t i = 0; i < page->legend.count; i++)
        add_key(page, &text, &used, page->legend.items[i].look, page->legend.items[i].label);
    for (size_t i = 0; i < figure->panels.count; i++)
        for (size_t j = 0; j < figure->panels.items[i].marks.count; j++) {
            const char *label = label_clean(
                page->arena, figure->panels.items[i].marks.items[j].label, page->columns);
            add_key(page, &text, &used, (Look){.glyph = MARK_GLYPH},
                    mark_label(page->arena, label, NOTATION_PLAIN));
        }
    text_add(&text, used > 0 ? "\n" : "");
    return text_string(&text);
}

/* A line with `left` at its start and `middle` centred in what is left; none if both are empty. */
static const char *caption(const Page *page, const char *left, const char *middle,
                           const char *ansi) {
    Text text = {.arena = page->arena};
    left = label_clean(page->arena, left, page->columns / 2);
    const size_t taken = *left ? label_width(left) + GAP : 0;
    middle = label_clean(page->arena, middle, page->columns - taken);
    const size_t centred = (page->columns - label_width(middle)) / 2;
    const size_t indent = (centred > taken ? centred : taken) - label_width(left);
    text_printf(&text, "%s%*s", left, *middle ? (int)indent : 0, "");
    add_in_colour(page, &text, ansi, middle);
    text_add(&text, text.length > 0 ? "\n" : "");
    return text_string(&text);
}

static int line_count(const char *lines) {
    int count = 0;
    for (; *lines; lines++)
        count += *lines == '\n';
    return count;
}

/* One row of the frame, with the tag that belongs beside it. */
static void add_row(const Page *page, Text *text, const char *row, const Raster *raster,
                    const Tag *tag) {
    const size_t length = strlen(row);
    size_t column = strnlen(row, (size_t)raster->left + 1);
    text_add_bytes(text, row, column);
    while (column < length) {
        const size_t run = strspn(row + column, (char[]){row[column], '\0'});
        add_in_colour(page, text, colour_of_glyph(page, row[column]),
                      string_slice(page->arena, row + column, run));
        column += run;
    }
    if (tag) {
        text_printf(text, "%*s", raster->left + raster->across + 3 - (int)length, "");
        add_in_colour(page, text, legend_look(&page->legend, tag->curve).ansi,
                      label_clean(page->arena, tag->curve->tag, TAG_WIDTH));
    }
}

static const Tag *tag_beside(const Tags *tags, const Raster *raster, int row) {
    for (size_t i = 0; i < tags->count; i++)
        if (tags->items[i].in_margin &&
            raster->up - lround(tags->items[i].at.up * raster->up) == row)
            return &tags->items[i];
    return NULL;
}

/* The lines of many moments would fill the frame with dots. Keeps a few, evenly back from the last.
 */
static PlotPanel with_few_moments(Arena *arena, const PlotPanel *panel) {
    size_t left = 0;
    for (size_t i = 0; i < panel->curves.count; i++)
        left += panel->curves.items[i].role == CURVE_MOMENT;
    const size_t stride = left > MOST_MOMENTS ? (left + 3) / 4 : 1;
    PlotPanel thinned = *panel;
    memset(&thinned.curves, 0, sizeof thinned.curves);
    for (size_t i = 0; i < panel->curves.count; i++)
        if (panel->curves.items[i].role != CURVE_MOMENT || --left % stride == 0)
            LIST_PUSH(arena, &thinned.curves, panel->curves.items[i]);
    return thinned;
}

static bool add_panel(const Page *page, Text *text, Plotter *plotter, const PlotPanel *panel,
                      Axes axes, int rows, Error *error) {
    const char *head = caption(page, panel->y.label, panel->title, "1");
    const char *foot = caption(page, NULL, panel->x.label, NULL);
    const Raster raster = raster_fit(page->arena, panel, axes, (int)page->columns,
                                     rows - line_count(head) - line_count(foot));
    const char *script = raster_script(page->arena, &raster, panel, axes, &page->legend);
    Text picture = {.arena = page->arena};
    if (!gnuplot_draw(&picture, &plotter->renderer, script, plotter->patience, error))
        return false;

    const Tags tags = trace_tags(page->arena, panel, axes, 1.0 / raster.across, 0);
    text_add(text, head);
    const char *line = text_string(&picture);
    line += *line == '\f'; /* sent even under `nofeed` */
    for (int row = 0; *line; row++) {
        const size_t length = strcspn(line, "\n");
        size_t end = length;
        while (end > 0 && line[end - 1] == ' ')
            end--;
        const char *cells = string_slice(page->arena, line, end);
        if (row <= raster.up)
            add_row(page, text, cells, &raster, tag_beside(&tags, &raster, row));
        else
            text_add(text, cells);
        text_add(text, "\n");
        line += length + (line[length] == '\n');
    }
    text_add(text, foot);
    return true;
}

bool textplot_draw(Text *text, Plotter *plotter, const Figure *figure, PlotScreen screen,
                   Error *error) {
    const Axes *axes = axes_fit(text->arena, figure, false, error);
    if (!axes)
        return false;
    const Page page = {text->arena, legend_of(text->arena, figure), screen.columns,
                       screen.kind == SCREEN_ANSI};
    const char *title = caption(&page, NULL, figure->title, "1");
    const char *legend = legend_lines(&page, figure);
    const int panels = (int)figure->panels.count;
    const int share = ((int)screen.rows - line_count(title) - line_count(legend)) / panels;
    const int fewest = panels > 1 ? FEWEST_ROWS_OF_SEVERAL : FEWEST_ROWS;
    text_add(text, title);
    for (int i = 0; i < panels; i++) {
        text_add(text, i > 0 ? "\n" : "");
        const PlotPanel panel = with_few_moments(page.arena, &figure->panels.items[i]);
        if (!add_panel(&page, text, plotter, &panel, axes[i],
                       share > fewest ? share - (panels > 1) : fewest, error))
            return false;
    }
    text_add(text, legend);
    return true;
}
