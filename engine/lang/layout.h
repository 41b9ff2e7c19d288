/* The slots of a program's ring. Private to lang/.
 *
 * The ring must exist before the first expression is read, but only reading tells which names are
 * variables and how many temporaries it takes. So the layout is guessed from the tokens, and the
 * program is read again where the guess was wrong. */
#ifndef TAILBOUND_LANG_LAYOUT_H
#define TAILBOUND_LANG_LAYOUT_H

#include "engine/lang/reader.h"

/* A hash set with room for every param and variable. */
typedef struct {
    const char *slots[4 * (MAX_PARAMS + MAX_VARIABLES)];
} Names;

typedef struct {
    Names seen;
    const char *names[MAX_VARIABLES]; /* of the user's variables, in the order of the text */
    size_t named;
    size_t temporaries;
    size_t fresh;
} Layout;

/* Takes every name that may be a variable for one, and has no temporaries. */
bool layout_guess(Layout *layout, Tokens tokens, Error *error);

/* Makes room for more temporaries. False if there is none left. */
bool layout_grow(Layout *layout);

/* Keeps just what a whole reading has used. Returns whether that is a change. */
bool layout_fit(Layout *layout, const Program *program, const Lowering *lowering);

/* A program that has its names and its ring, and nothing else yet. */
Program *layout_program(Arena *arena, const Layout *layout);

#endif
