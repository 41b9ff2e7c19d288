#ifndef TAILBOUND_PLOTS_CSV_H
#define TAILBOUND_PLOTS_CSV_H

#include "engine/base/text.h"
#include "plots/figure.h"

/* Appends a header and a row for each point. Numbers read back exactly; one that is missing or
 * not finite is an empty field. */
void csv_add_figure(Text *csv, const Figure *figure);

#endif
