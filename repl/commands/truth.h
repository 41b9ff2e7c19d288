/* Ground truth for plots, as the last `simulate` or `exact` of the program asked for it. */
#ifndef TAILBOUND_REPL_COMMANDS_TRUTH_H
#define TAILBOUND_REPL_COMMANDS_TRUTH_H

#include "repl/commands/call.h"

/* As from analysis_simulate. `runs` of 0 takes the last number, or the default. */
json_t *truth_sampled(Call *call, const Entry *entry, size_t runs);

/* As from analysis_exact, with its curve up to `horizon`. */
json_t *truth_exact(Call *call, const Entry *entry, double horizon);

#endif
