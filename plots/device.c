#include "plots/device.h"

#include "engine/base/text.h"

#include <math.h>
#include <string.h>

/* The factors bring the terminal's own units to those of the layout. */
static const struct {
    const char *terminal;
    bool in_inches;
    double font, line, dash, point;
} DEVICES[] = {
    [DEVICE_PNG] = {"pngcairo enhanced rounded background 'white'", false, 1, 1, 2.4, 1},
    [DEVICE_SVG] = {"svg enhanced rounded background 'white'", false, 4.0 / 3, 1, 1.6, 1.2},
    [DEVICE_PDF] = {"pdfcairo enhanced rounded", true, 0.75, 1.5, 2.4, 0.9},
    [DEVICE_TIKZ] = {"tikz", true, 1, 1.9, 0.8, 1.6},
    [DEVICE_SIXEL] = {"sixelgd enhanced truecolor background 'white'", false, 1, 1, 1, 1.5},
};

const char *device_setup(Arena *arena, Device device, const PageLayout *layout, double zoom) {
    const char *size = DEVICES[device].in_inches
                           ? string_format(arena, "%.3fin,%.3fin", layout->width / PIXELS_PER_INCH,
                                           layout->height / PIXELS_PER_INCH)
                           : string_format(arena, "%.0f,%.0f", floor(layout->width * zoom),
                                           floor(layout->height * zoom));
    return string_format(arena,
                         "set encoding utf8\nset terminal %s size %s font '%s,%g' fontscale %g "
                         "linewidth %g dashlength %g\npoint_scale = %g\n",
                         DEVICES[device].terminal, size, device == DEVICE_TIKZ ? "" : "Helvetica",
                         layout->font, DEVICES[device].font * zoom, DEVICES[device].line * zoom,
                         DEVICES[device].dash, DEVICES[device].point * zoom);
}

/* A new window may take the keyboard, and then the next command must not rescale or hide curves. */
static const char IGNORE_KEYS[] =
    "do for [key in 'a b e g h i l L m n p r u v V 1 2 5 6 7 + - = Up Down Left Right'] {\n"
    "eval \"bind '\".key.\"' ';'\"\n}\n";

const char *device_window_setup(Arena *arena, const char *terminal, const PageLayout *layout) {
    const double zoom = fmin(1.4, fmin(1300 / layout->width, 700 / layout->height));
    /* `noraise` leaves the keyboard with the shell, and with `ctrl` a plain q closes nothing. */
    const char *options = "noraise ctrlq";
    if (strcmp(terminal, "wxt") == 0)
        options = string_format(arena, "noraise ctrl rounded linewidth %.2f dashlength %g", zoom,
                                DEVICES[DEVICE_PNG].dash);
    else if (strcmp(terminal, "qt") == 0)
        options = "noraise ctrl";
    else if (strcmp(terminal, "aqua") == 0)
        options = "";
    const char *setup = string_format(
        arena, "set terminal %s enhanced title 'tailbound' size %.0f,%.0f font 'Helvetica,%.0f' %s",
        terminal, layout->width * zoom, layout->height * zoom, layout->font * zoom, options);
    /* Setting it again would undo the size that the user gave the window. */
    return string_format(arena,
                         "if (!exists('setup')) { setup = '' }\n"
                         "if (setup ne \"%s\") {\nsetup = \"%s\"\nset encoding utf8\n%s\n%s}\n"
                         "point_scale = %.2f\n",
                         setup, setup, setup, IGNORE_KEYS, zoom);
}
