/* Prints results, as text or as JSON. */
#ifndef TAILBOUND_REPL_FRONT_OUTPUT_H
#define TAILBOUND_REPL_FRONT_OUTPUT_H

#include "repl/commands/call.h"

/* Replaces the call's result by its error, with the place of the fault. `line` is that of the
 * command in its input. */
void output_describe_failure(Call *call, unsigned line);

void output_result(Call *call);

#endif
