/* Numbers as users type them in commands. `what` names the number in an error: "the order". */
#ifndef TAILBOUND_REPL_BASE_NUMBERS_H
#define TAILBOUND_REPL_BASE_NUMBERS_H

#include "engine/lang/program.h"

/* `400`, `-0.5`, `1e-6`, `2/3`, `1%`, or a constant expression such as `2^-20`. That may name the
 * params and inputs of `scope`, unless it is NULL. */
const fmpq *number_read(Arena *arena, const Program *scope, const char *text, const char *what,
                        Error *error);

bool count_read(size_t *count, const Program *scope, const char *text, const char *what,
                size_t least, size_t most, Error *error);

bool seconds_read(double *seconds, const char *text, const char *what, Error *error);

#endif
