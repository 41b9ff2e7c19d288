/* Several programs or settings to lay side by side. Each variant's name is its label. */
#ifndef TAILBOUND_REPL_COMMANDS_VARIANTS_H
#define TAILBOUND_REPL_COMMANDS_VARIANTS_H

#include "repl/commands/call.h"

typedef LIST(Entry) Variants;

/* The current program under each value of a sweep: {"name", "param", "values": [text]}. */
bool variants_of_sweep(Variants *variants, Call *call, const json_t *sweep);

/* Takes the names of programs and pins that come next. */
void variants_take_named(Variants *variants, Call *call);

/* Every program and pin. */
Variants variants_of_session(Call *call);

#endif
