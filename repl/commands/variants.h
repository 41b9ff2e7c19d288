/* Several programs or settings to lay side by side. Each variant's name is its label. */
#ifndef TAILBOUND_REPL_COMMANDS_VARIANTS_H
#define TAILBOUND_REPL_COMMANDS_VARIANTS_H

#include "repl/base/files.h"
#include "repl/commands/call.h"

typedef LIST(Entry) Variants;

/* A setting or a param, and the values to give it. */
typedef struct {
    const char *name;
    bool of_param;
    FileNames values;
    const char *base; /* the problem that was swept, by problem_encode */
} Sweep;

/* The current program under each value of a sweep. */
bool variants_of_sweep(Variants *variants, Call *call, const Sweep *sweep);

/* Takes the names of programs and pins that come next. */
void variants_take_named(Variants *variants, Call *call);

/* Every program and pin. */
Variants variants_of_session(Call *call);

#endif
