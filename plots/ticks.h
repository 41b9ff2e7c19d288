/* Round values along an axis. gnuplot's own collide, or all read alike, on a range such as
 * 5.000e9 to 5.002e9. */
#ifndef TAILBOUND_PLOTS_TICKS_H
#define TAILBOUND_PLOTS_TICKS_H

#include "plots/axes.h"

/* How a power of ten is written: 1e-6, gnuplot's 10^{-6}, or TeX's. */
typedef enum { NOTATION_PLAIN, NOTATION_ENHANCED, NOTATION_TEX } Notation;

/* The number `digits` times 10^exponent. */
const char *power_label(Arena *arena, const char *digits, int exponent, Notation notation);

typedef struct {
    double value;
    const char *label;
} Tick;

typedef struct {
    LIST(Tick) list;
    size_t width; /* of the widest label as it is shown, in characters */
} Ticks;

/* For a horizontal axis that is `room` characters long. */
Ticks ticks_across(Arena *arena, Scale scale, Notation notation, double room);

/* For a vertical axis that is `room` lines high. */
Ticks ticks_upward(Arena *arena, Scale scale, Notation notation, double room);

#endif
