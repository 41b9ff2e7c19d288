/* One gnuplot process on its pipes. */
#ifndef TAILBOUND_PLOTS_GNUPLOT_H
#define TAILBOUND_PLOTS_GNUPLOT_H

#include "engine/base/error.h"

#include <signal.h>
#include <sys/types.h>

typedef struct {
    const volatile sig_atomic_t *interrupt; /* drawing stops once this is not 0; may be NULL */
    double seconds;                         /* for one drawing; 0 means 20 */
} Patience;

/* All zeros is a gnuplot that is not running. */
typedef struct {
    pid_t pid;
    int commands[2], script[2], picture[2], messages[2]; /* pipes: read end, write end */
} Gnuplot;

typedef enum {
    GNUPLOT_DONE,
    GNUPLOT_REFUSED, /* it reported an error in the script */
    GNUPLOT_DIED,
    GNUPLOT_HUNG,
    GNUPLOT_MISSING,
    GNUPLOT_INTERRUPTED,
} GnuplotResult;

/* Runs a script, in a new gnuplot if none is alive, and appends what it wrote to its standard
 * output, unless `output` is NULL. Any other result than GNUPLOT_DONE sets the error and leaves no
 * gnuplot running. */
GnuplotResult gnuplot_run(Text *output, Gnuplot *gnuplot, const char *script, Patience patience,
                          Error *error);

/* As gnuplot_run, for a script that chooses a terminal and draws. Appends the finished picture. */
bool gnuplot_draw(Text *picture, Gnuplot *gnuplot, const char *script, Patience patience,
                  Error *error);

/* With `spare_windows`, the processes that gnuplot leaves behind to show them live on. */
void gnuplot_stop(Gnuplot *gnuplot, bool spare_windows);

#endif
