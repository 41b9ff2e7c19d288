/* How a picture is divided among its title, its panels and its legend. */
#ifndef TAILBOUND_PLOTS_LAYOUT_H
#define TAILBOUND_PLOTS_LAYOUT_H

#include "plots/legend.h"

enum { PIXELS_PER_INCH = 96 };

/* Lengths are in those pixels. */
typedef struct {
    double width, height;
    double font;          /* its size in points */
    double letter, line;  /* the width of an average character, and the height of a line of text */
    double weight;        /* a factor for the width of lines */
    size_t columns, rows; /* of panels */
    double title_height, legend_height;
    Legend legend;
    size_t legend_rows;
    size_t legend_letters; /* the most that a label in the legend may have */
} PageLayout;

/* `shape` is the width over the height, or 0 for the one that suits the figure. */
PageLayout layout_of(Arena *arena, const Figure *figure, double shape);

/* Whether the title and the legend leave each panel some room. */
bool layout_has_room(const PageLayout *layout);

#endif
