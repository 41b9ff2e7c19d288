/* Variables that hold a quotient by a variable. Private to lang/.
 *
 * After `p := a/b` the slot of p holds a, and the helper _den_p holds b, which is always positive.
 * Reading p gives their ratio, so `prob(p)` is as exact as `prob(a/b)`. The first reading of the
 * program asks for the helper, and the next one has it. Where that one fails, as at `p mod 2` or
 * for lack of room, the helper is given up again. A variable that has none receives its quotients
 * through lower_quotient. */
#ifndef TAILBOUND_LANG_FRACTION_H
#define TAILBOUND_LANG_FRACTION_H

#include "engine/lang/value.h"

/* Lists the fractions that the layout has, and the variables that cannot be one. This comes after
 * the declarations. */
void fractions_open(Reader *reader, Program *program);

/* Like program_variable, but it also knows a fraction by the user's name after fractions_close. */
size_t fraction_variable(const Program *program, const char *name);

/* Gives the value of a variable's slot its denominator, if `name` means the whole fraction. */
void fraction_read(Reader *reader, ParsedValue *value, const Token *name, size_t variable);

/* Sets the error for a quotient in a constant or a template. `slash` is that of the ParsedValue. */
bool fraction_refuse(Reader *reader, const Token *slash);

/* lower_store for a variable of the user's, which may have a denominator or come to need one. */
bool fraction_store(Reader *reader, size_t variable, const char *text, ParsedValue value);

/* Sets the denominator to 1, if there is one, after the slot has received a whole value. */
bool fraction_reset(Reader *reader, Position at, size_t variable);

/* Lets the run begin by setting each denominator to 1. Renames the slot of each such p to _num_p,
 * so that no listing takes it for p. This comes after linking. */
void fractions_close(Reader *reader, Program *program);

#endif
