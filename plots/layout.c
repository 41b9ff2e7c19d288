#include "plots/layout.h"

#include "plots/quote.h"

#include <math.h>

enum { SAMPLE_LETTERS = 8 }; /* the piece of line before a legend's label, and the gaps */

/* In inches. A panel under SMALL_PANEL wide has the type of a paper's captions. */
static const double NARROWEST_PANEL = 1.6, SMALL_PANEL = 4.5;

static size_t divide_up(size_t count, size_t by) {
    return (count + by - 1) / by;
}

/* In a given width, each panel gets at least NARROWEST_PANEL inches. */
static size_t panel_columns(const Figure *figure) {
    const size_t count = figure->panels.count;
    if (figure->columns > 0)
        return figure->columns < count ? figure->columns : count;
    const double natural = count <= 3 ? (double)count : ceil(sqrt((double)count));
    const double fitting = figure->width > 0 ? floor(figure->width / NARROWEST_PANEL) : natural;
    return (size_t)fmax(1, fmin(natural, fitting));
}

static void fit_legend(PageLayout *layout) {
    const size_t room = (size_t)(layout->width / layout->letter);
    size_t entries = 0;
    size_t widest = 0;
    for (size_t i = 0; i < layout->legend.count; i++) {
        const size_t width = label_width(layout->legend.items[i].label);
        entries += width > 0;
        widest = width > widest ? width : widest;
    }
    layout->legend_letters = room > 2 * SAMPLE_LETTERS ? room - SAMPLE_LETTERS : SAMPLE_LETTERS;
    const size_t columns = room / (widest + SAMPLE_LETTERS);
    layout->legend_rows = divide_up(entries, columns > 0 ? columns : 1);
    layout->legend_height = entries > 0 ? ((double)layout->legend_rows + 0.6) * layout->line : 0;
}

PageLayout layout_of(Arena *arena, const Figure *figure, double shape) {
    PageLayout layout = {.font = figure->large ? 15 : 10,
                         .weight = figure->large ? 1.5 : 1,
                         .columns = panel_columns(figure),
                         .legend = legend_of(arena, figure)};
    layout.rows = divide_up(figure->panels.count, layout.columns);
    if (figure->width > 0 && figure->width < SMALL_PANEL * (double)layout.columns &&
        !figure->large) {
        layout.font = 8;
        layout.weight = 0.7;
    }
    layout.letter = 0.75 * layout.font;
    layout.line = 1.75 * layout.font;
    layout.title_height = label_width(figure->title) > 0 ? 1.6 * layout.line : 0;

    const double room = figure->large ? 1.2 : 1;
    layout.width = room * (layout.columns == 1 ? 600 * room : 370 * (double)layout.columns);
    layout.height = room * (figure->panels.count == 1 ? 400 : 40 + 270 * (double)layout.rows);
    if (figure->width > 0) {
        layout.width = figure->width * PIXELS_PER_INCH;
        const double panel = fmax(0.66 * layout.width / (double)layout.columns, 9 * layout.line);
        layout.height = panel * (double)layout.rows + layout.title_height;
    } else if (shape > 0)
        layout.width = fmax(layout.width, layout.height * shape);
    fit_legend(&layout);
    if (figure->height > 0)
        layout.height = figure->height * PIXELS_PER_INCH;
    else if (figure->width > 0)
        layout.height += layout.legend_height;
    else /* a short legend leaves the size alone, so that a live window keeps still */
        layout.height += fmax(0, layout.legend_height - 3.6 * layout.line);
    layout.width = floor(layout.width + 1e-6); /* so that it never overfills a column */
    layout.height = round(layout.height);
    return layout;
}

bool layout_has_room(const PageLayout *layout) {
    const double left = layout->height - layout->title_height - layout->legend_height;
    return left / (double)layout->rows >= 6 * layout->line &&
           layout->width / (double)layout->columns >= 17 * layout->letter;
}
