/* Replaces calls by their callees' statements. Private to lang/.
 *
 * An inlined call saves those of the caller's variables whose slots the callee uses, passes the
 * arguments, clears the callee's own variables, runs its statements, and restores what it saved.
 * All of that but the callee's statements is free. Those are shared by all calls, and not copied.
 */
#ifndef TAILBOUND_LANG_INLINE_H
#define TAILBOUND_LANG_INLINE_H

#include "engine/lang/reader.h"

/* Sets the `core` of each call of a procedure that callgraph_analyse has chosen. */
void inline_calls(Reader *reader, Program *program);

/* Appends the hidden and free statement `variable := value`. */
void inline_assignment(Arena *arena, Block *block, Position at, const char *text, size_t variable,
                       const Poly *value);

#endif
