#include "plots/marks.h"

#include "plots/quote.h"
#include "plots/trace.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char DIGITS[] = "0123456789";

/* The length of a number with an exponent, such as 2.5e-07, that begins here; or 0. */
static size_t power_length(const char *text) {
    const char *at = text + strspn(text, "0123456789.");
    if (!isdigit((unsigned char)*text) || *at++ != 'e')
        return 0;
    at += *at == '-' || *at == '+';
    const size_t digits = strspn(at, DIGITS);
    return digits > 0 && digits <= 6 ? (size_t)(at + digits - text) : 0;
}

const char *mark_label(Arena *arena, const char *label, Notation notation) {
    if (notation == NOTATION_ENHANCED && strpbrk(label, "{}^_@&~\\"))
        return NULL;
    Text text = {.arena = arena};
    while (*label) {
        size_t length = 0;
        while (label[length] && power_length(label + length) == 0)
            length++;
        const char *words = string_slice(arena, label, length);
        text_add(&text, notation == NOTATION_TEX ? quote_tex(arena, words) : words);
        label += length;
        if (!*label)
            break;
        const size_t digits = strcspn(label, "e");
        const int exponent = (int)strtol(label + digits + 1, NULL, 10);
        text_add(&text, power_label(arena, string_slice(arena, label, digits), exponent, notation));
        label += power_length(label);
    }
    return text_string(&text);
}

/* In the coordinates of a Spot. */
typedef struct {
    double left, right, bottom, top;
} Box;

/* Something that a label should not cover, and how much that matters. */
typedef struct {
    Box box;
    double weight;
} Obstacle;

typedef LIST(Obstacle) Obstacles;

/* Cuts a line into pieces so short that each fills its bounding box, for all that a label can tell.
 */
static void add_line(Arena *arena, Obstacles *obstacles, Spot from, Spot to, double weight) {
    const double length = hypot(to.across - from.across, to.up - from.up);
    const int pieces = 1 + (int)(100 * length);
    const double across = (to.across - from.across) / pieces;
    const double up = (to.up - from.up) / pieces;
    for (int i = 0; i < pieces; i++) {
        const double x = from.across + i * across;
        const double y = from.up + i * up;
        const Box box = {fmin(x, x + across), fmax(x, x + across), fmin(y, y + up),
                         fmax(y, y + up)};
        LIST_PUSH(arena, obstacles, (Obstacle){box, weight * (length / pieces + 1e-4)});
    }
}

static void add_trace(Arena *arena, Obstacles *obstacles, Trace trace, double weight) {
    for (size_t i = 0; i < trace.count; i++) {
        const Spot spot = trace.items[i];
        if (spot.joined)
            add_line(arena, obstacles, trace.items[i - 1], spot, weight);
        if (spot.high > 0) {
            const Box interval = {spot.across, spot.across, spot.low, spot.high};
            LIST_PUSH(arena, obstacles, (Obstacle){interval, weight / 100});
        }
    }
}

static Obstacles obstacles_of(Arena *arena, const PlotPanel *panel, Axes axes) {
    Obstacles obstacles = {0};
    for (size_t i = 0; i < panel->curves.count; i++) {
        const PlotCurve *curve = &panel->curves.items[i];
        const bool faint = curve->role == CURVE_MOMENT || curve->role == CURVE_PREVIOUS;
        add_trace(arena, &obstacles, trace_curve(arena, curve, axes), faint ? 0.3 : 1);
        add_trace(arena, &obstacles, trace_band(arena, curve, axes).area, 1);
    }
    for (size_t i = 0; i < panel->marks.count; i++) {
        const double across = scale_position(axes.x, panel->marks.items[i].x);
        LIST_PUSH(arena, &obstacles, (Obstacle){{across, across, 0, 1}, 0.02});
    }
    return obstacles;
}

/* The weight of all that the box covers. To leave the axes is worse than to cover any curve. */
static double cost_of(Box box, const Obstacles *obstacles) {
    double cost = 100 * (fmax(0, -box.left) + fmax(0, box.right - 1));
    for (size_t i = 0; i < obstacles->count; i++) {
        const Box other = obstacles->items[i].box;
        if (other.right >= box.left && other.left <= box.right && other.top > box.bottom &&
            other.bottom < box.top)
            cost += obstacles->items[i].weight;
    }
    return cost;
}

/* Tries both sides of the line at each height. Among places that are as free, the one just
 * above the dot wins, or else the highest; and then the right, since tails fall to the right.
 * Returns the label's box. */
static Box place_label(MarkPlace *place, const Obstacles *obstacles, double width, double letters,
                       double lines) {
    const double gap = 0.4 / letters;
    const double pull = 0.01; /* the whole height counts for less than crossing a curve */
    const double wanted = place->dotted ? place->dot + 0.6 / lines : 1;
    Box best = {0};
    double least = INFINITY;
    for (int half_lines = 0; half_lines == 0 || half_lines < 2 * lines - 4; half_lines++) {
        const double up = 1 - (1.3 + half_lines / 2.0) / lines;
        for (int side = 0; side < 2; side++) {
            const double left = side == 0 ? place->across + gap : place->across - gap - width;
            const Box box = {left, left + width, up - 0.55 / lines, up + 0.55 / lines};
            const double cost = cost_of(box, obstacles) + pull * fabs(up - wanted);
            if (cost >= least)
                continue;
            least = cost;
            best = box;
            place->on_right = side == 0;
            place->up = up;
        }
    }
    return best;
}

const MarkPlace *marks_place(Arena *arena, const PlotPanel *panel, Axes axes, double letters,
                             double lines) {
    MarkPlace *places = NEW(arena, MarkPlace, panel->marks.count);
    Arena scratch = {0};
    Obstacles obstacles =
        panel->marks.count > 0 ? obstacles_of(&scratch, panel, axes) : (Obstacles){0};
    for (size_t i = 0; i < panel->marks.count; i++) {
        const PlotMark mark = panel->marks.items[i];
        places[i].across = scale_position(axes.x, mark.x);
        places[i].shown = places[i].across >= 0 && places[i].across <= 1;
        if (!places[i].shown)
            continue;
        places[i].dot = mark.y > 0 ? scale_position(axes.y, mark.y) : -1;
        places[i].dotted = places[i].dot > -1e-9 && places[i].dot < 1 + 1e-9;
        const double width = (double)label_width(mark.label) / letters;
        const Box box = place_label(&places[i], &obstacles, width, letters, lines);
        LIST_PUSH(&scratch, &obstacles, (Obstacle){box, 10});
    }
    arena_clear(&scratch);
    return places;
}
