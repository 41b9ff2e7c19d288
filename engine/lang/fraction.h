/* Variables that hold a quotient by a variable. Private to lang/.
 *
 * After `p := a/b` the slot of p holds a, and the helper _den_p holds b, which is always positive.
 * Reading p gives their ratio, so `prob(p)` is as exact as `prob(a/b)`. The first reading of the
 * program asks for the helper, and the next one has it. A variable that has none receives its
 * quotients through lower_quotient. */
#ifndef TAILBOUND_LANG_FRACTION_H
#define TAILBOUND_LANG_FRACTION_H

#include "engine/lang/value.h"

/* The denominator of the variable, or NULL if it has none. */
const Poly *fraction_denominator(Reader *reader, size_t variable);

/* lower_store for a variable of the user's, which may have a denominator or come to need one. */
bool fraction_store(Reader *reader, size_t variable, const char *text, Value value);

/* Sets the denominator to 1, if there is one, after the slot has received a whole value. */
bool fraction_reset(Reader *reader, Position at, size_t variable);

/* Lets each denominator start at 1 in the scopes that read it. This comes before linking. */
void fractions_start(Reader *reader, Program *program);

/* Renames the slot of each such p to _num_p, so that no listing or claim takes it for p. */
void fractions_rename(Reader *reader, Program *program);

#endif
