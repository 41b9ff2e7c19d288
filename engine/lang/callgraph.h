/* Which procedure calls which: the cycles of calls, and the calls that are inlined.
 *
 * All of it follows from the program's text, since the locations that a certificate names do. */
#ifndef TAILBOUND_LANG_CALLGRAPH_H
#define TAILBOUND_LANG_CALLGRAPH_H

#include "engine/lang/program.h"

/* Sets the program's `call_order`, and in each procedure all that follows from its calls. Inlining
 * may take up to `room` variables in which to save those of callers. */
void callgraph_analyse(Arena *arena, Program *program, size_t room);

#endif
