#include "plots/ticks.h"

#include "plots/quote.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_STEPS = 8 };
static const double SLACK = 1e-6; /* of a step, for an end that is a tick but for rounding */

/* The least of 1, 2, 5, 10, 20, ... times a power of ten that is at least `least`. */
static double round_step(double least) {
    const double unit = pow(10, floor(log10(least)));
    const double ratio = least / unit - SLACK;
    return unit * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10);
}

static int decade_of(double value) {
    return (int)floor(log10(value) + SLACK);
}

const char *power_label(Arena *arena, const char *digits, int exponent, Notation notation) {
    if (notation == NOTATION_PLAIN)
        return exponent == 0 ? digits : string_format(arena, "%se%d", digits, exponent);
    const bool tex = notation == NOTATION_TEX;
    const char *label = digits;
    if (exponent != 0) {
        const char *times = tex ? "{\\times}" : "×";
        const char *minus = tex ? "-" : "−";
        const bool bare = strcmp(digits, "1") == 0;
        label = string_format(arena, "%s%s10^{%s%d}", bare ? "" : digits, bare ? "" : times,
                              exponent < 0 ? minus : "", abs(exponent));
    }
    return tex ? string_format(arena, "$%s$", label) : label;
}

/* Adds the tick that reads `digits` times 10^exponent. */
static void add_tick(Arena *arena, Ticks *ticks, double value, const char *digits, int exponent,
                     Notation notation) {
    const char *label = power_label(arena, digits, exponent, notation);
    size_t width = strlen(label);
    if (notation != NOTATION_PLAIN) /* markup takes no room */
        width = label_width(power_label(arena, digits, exponent, NOTATION_ENHANCED)) -
                (exponent == 0 ? 0 : strlen("^{}"));
    LIST_PUSH(arena, &ticks->list, (Tick){value, label});
    if (width > ticks->width)
        ticks->width = width;
}

static Ticks even_ticks(Arena *arena, Scale scale, Notation notation, double steps) {
    Ticks ticks = {0};
    const double step = round_step((scale.max - scale.min) / steps);
    const double first = ceil(scale.min / step - SLACK);
    const int count = (int)(floor(scale.max / step + SLACK) - first) + 1;
    const int size = decade_of(fmax(fabs(scale.min), fabs(scale.max)));
    const int exponent = size >= 6 || size < -3 ? size : 0;
    const int decimals = exponent > decade_of(step) ? exponent - decade_of(step) : 0;
    for (int i = 0; i < count; i++) {
        const double value = (first + i) * step;
        if (first + i == 0)
            add_tick(arena, &ticks, 0, "0", 0, notation);
        else
            add_tick(arena, &ticks, value,
                     string_format(arena, "%.*f", decimals, value / pow(10, exponent)), exponent,
                     notation);
    }
    return ticks;
}

/* At most `steps` steps from end to end. */
static Ticks choose(Arena *arena, Scale scale, Notation notation, double steps) {
    if (!scale.log)
        return even_ticks(arena, scale, notation, steps);
    const int low = (int)ceil(log10(scale.min) - SLACK);
    const int high = decade_of(scale.max);
    if (high <= low)
        return even_ticks(arena, scale, notation, steps / 2);
    Ticks ticks = {0};
    const double least = fmax(1, (high - low) / steps);
    const int step = least > 2 && least <= 3 ? 3 : (int)lround(round_step(least));
    for (int exponent = low; exponent <= high; exponent++)
        if (exponent % step == 0)
            add_tick(arena, &ticks, pow(10, exponent), "1", exponent, notation);
    return ticks;
}

Ticks ticks_across(Arena *arena, Scale scale, Notation notation, double room) {
    Ticks ticks = choose(arena, scale, notation, MOST_STEPS);
    for (int steps = MOST_STEPS - 1; steps >= 2 && ticks.list.count >= 2; steps--) {
        const Tick *last = &ticks.list.items[ticks.list.count - 1];
        const double gap =
            scale_position(scale, last->value) - scale_position(scale, last[-1].value);
        const Ticks fewer = choose(arena, scale, notation, steps);
        if (gap * room >= (double)ticks.width + 2 || fewer.list.count < 2)
            break;
        ticks = fewer;
    }
    return ticks;
}

Ticks ticks_upward(Arena *arena, Scale scale, Notation notation, double room) {
    return choose(arena, scale, notation, fmax(3, fmin(MOST_STEPS, room / 2)));
}
