/* The slots of a program's ring. Private to lang/.
 *
 * The ring must exist before the first expression is read, but only reading tells which names are
 * variables and how many temporaries it takes. So the layout is guessed from the tokens, and the
 * program is read again where the guess was wrong.
 *
 * Between the user's variables and the temporaries come the helpers, which procedures need:
 * _result, _input_n for the value of an input n, _old_x for the value of x at an entry, and
 * _saved_1, ... for the variables of a caller during an inlined call. A variable p that holds
 * a quotient has one too, _den_p. */
#ifndef TAILBOUND_LANG_LAYOUT_H
#define TAILBOUND_LANG_LAYOUT_H

#include "engine/lang/reader.h"

/* A hash set with room for every param and variable. */
typedef struct {
    const char *slots[4 * (MAX_PARAMS + MAX_VARIABLES)];
} Names;

typedef struct {
    Arena *arena; /* owns the helpers' names */
    Names seen;
    const char *names[MAX_VARIABLES]; /* of the user's variables, in the order of the text */
    size_t named;
    const char *helpers[MAX_VARIABLES];
    size_t helper_count;
    const char *prefix; /* of the helpers' names: more underscores than begin any of the user's */
    VarSet single;      /* the variables that have failed as fractions */
    size_t temporaries;
    size_t fresh;
} SlotLayout;

/* Takes every name that may be a variable for one, and has no temporaries. */
bool layout_guess(Arena *arena, SlotLayout *layout, Tokens tokens, Error *error);

/* Makes room for more temporaries. False if there is none left. */
bool layout_grow(SlotLayout *layout);

/* After a reading that failed, takes their denominators from the suspects, or without any from all
 * fractions, for good. False if the program had none. */
bool layout_join_fractions(SlotLayout *layout, const Program *program, VarSet suspects);

/* Keeps just what a whole reading has used. Returns whether that is a change. */
bool layout_fit(SlotLayout *layout, const Lowering *lowering);

/* A program that has its names and its ring, and nothing else yet. */
Program *layout_program(Arena *arena, const SlotLayout *layout);

/* The slot of the helper with this role, for a variable's name or NULL; or variable_count. */
size_t layout_find_helper(Reader *reader, const char *role, const char *name);

/* The same, and notes that it is wanted. Where it is missing the program is read again, and until
 * then slot 0 stands in. */
size_t layout_helper(Reader *reader, const char *role, const char *name);

/* What such a helper is called. The reader's arena owns the name. */
const char *layout_helper_name(const Reader *reader, const char *role, const char *name);

/* How many more helpers the limit on variables allows. */
size_t layout_room(const Reader *reader);

#endif
