/* What stands in the way of a polynomial supermartingale, in words for the user. */
#ifndef TAILBOUND_ANALYSIS_DIAGNOSIS_H
#define TAILBOUND_ANALYSIS_DIAGNOSIS_H

#include "engine/analysis/synthesis.h"

/* Each is NULL where nothing was found. */
typedef struct {
    const Statement *loop; /* where the trouble lies */
    const char *condition; /* what no polynomial was found to do */
    const char *cause;     /* the likely reason */
} Diagnosis;

/* For the first order that the synthesis has no bound for. */
Diagnosis diagnose(Arena *arena, Synthesis *synthesis);

#endif
