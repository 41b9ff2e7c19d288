#ifndef TAILBOUND_SYNTH_SETTINGS_H
#define TAILBOUND_SYNTH_SETTINGS_H

#include <stddef.h>

typedef enum { SOLVER_AUTO, SOLVER_LP, SOLVER_SDP } Solver;

typedef enum { DEGREE_AUTO, DEGREE_FIXED, DEGREE_PER_ORDER } DegreeMode;

/* At order k the templates have degree `value` (FIXED), or `value` * k (PER_ORDER). */
typedef struct {
    DegreeMode mode;
    size_t value;
} Degree;

#endif
