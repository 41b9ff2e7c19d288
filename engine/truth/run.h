/* One run of a compiled program. */
#ifndef TAILBOUND_TRUTH_RUN_H
#define TAILBOUND_TRUTH_RUN_H

#include "engine/truth/machine.h"

/* Set `machine`, `random` and the stack's arena, then restart it for each run. */
typedef struct {
    const Machine *machine;
    Random random;
    const Op *doubt; /* the first place in any run where rounding may have mattered, or NULL */
    const Op *at;
    uint64_t steps;
    double cost;   /* times the machine's cost scale */
    bool too_deep; /* it has stopped at a call for which the stack has no room */
    Stack stack;
    double values[UNIT_SLOT + 1];
} Run;

void run_restart(Run *run);

/* Goes on until the end, until `steps` reaches the limit, or until it is too deep. False where a
 * requirement fails, or a number is beyond the range of doubles. */
bool run_until(Run *run, uint64_t step_limit, Error *error);

#endif
