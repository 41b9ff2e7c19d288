/* Completes a program with procedures once all of it is read. Private to lang/.
 *
 * This checks the results that are used, inlines calls, and finds what each remaining procedure
 * keeps and changes. It may want slots that the ring lacks. Then it asks the layout for them, and
 * the program is read again. */
#ifndef TAILBOUND_LANG_LINK_H
#define TAILBOUND_LANG_LINK_H

#include "engine/lang/reader.h"

bool link_program(Reader *reader, Program *program);

#endif
