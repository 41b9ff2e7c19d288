/* Reads the functions of a template: polynomials in the variables and in max, min, abs and H. */
#ifndef TAILBOUND_LANG_CLOSED_READER_H
#define TAILBOUND_LANG_CLOSED_READER_H

#include "engine/algebra/closed_form.h"
#include "engine/lang/program.h"

/* Appends the expressions between commas. The arguments of a function must be polynomials. */
bool program_parse_closed(Arena *arena, ClosedForms *forms, const Program *program,
                          const char *text, Error *error);

#endif
