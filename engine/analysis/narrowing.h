/* Finds out whether it is the range of an input that keeps a moment from having a formula. */
#ifndef TAILBOUND_ANALYSIS_NARROWING_H
#define TAILBOUND_ANALYSIS_NARROWING_H

#include "engine/analysis/workspace.h"

/* A sentence that names the input and a narrower range in which the polynomial templates bound
 * that order; or NULL if none was found in the time that is left. */
const char *narrowing_advice(Workspace *workspace, size_t order);

#endif
