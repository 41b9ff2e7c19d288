/* gnuplot's terminals, each set up so that a figure looks the same on all of them. */
#ifndef TAILBOUND_PLOTS_DEVICE_H
#define TAILBOUND_PLOTS_DEVICE_H

#include "plots/layout.h"

typedef enum { DEVICE_PNG, DEVICE_SVG, DEVICE_PDF, DEVICE_TIKZ, DEVICE_SIXEL } Device;

/* Commands that choose the device. A raster gets `zoom` pixels for each one of the layout. */
const char *device_setup(Arena *arena, Device device, const PageLayout *layout, double zoom);

/* The same for a window, by gnuplot's name for the terminal. */
const char *device_window_setup(Arena *arena, const char *terminal, const PageLayout *layout);

#endif
