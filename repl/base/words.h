/* The words of a command.
 *
 * Spaces part words; ';' or the line's end ends the command; '#' at the start of a word begins a
 * comment. A quote is special only at the start of a word, so that `it's.pp` needs none. Outside
 * single quotes, a backslash takes the meaning from a space, a quote, ';', '#' or a backslash. */
#ifndef TAILBOUND_REPL_BASE_WORDS_H
#define TAILBOUND_REPL_BASE_WORDS_H

#include "engine/base/error.h"

typedef struct {
    const char *text;  /* as typed, less quotes and escapes: for names of files and programs */
    const char *plain; /* with typographic symbols spelled in ASCII: for numbers and formulas */
    const char *key;   /* plain and in lower case: for keywords */
    bool quoted;
} Word;

typedef LIST(Word) Words;

enum { MAX_COMMAND_BYTES = 100000 };

/* `text` is valid UTF-8. */
Word word_of(Arena *arena, const char *text, bool quoted);

/* Reads one command, which may be empty, from valid UTF-8. It moves the cursor to the ';', the
 * line end or the NUL that follows. */
bool words_read(Arena *arena, Words *words, const char **cursor, Error *error);

/* Finds the candidate that is closest to a mistyped word. Start with `{.typed = word}`. */
typedef struct {
    const char *typed;
    const char *best; /* NULL while none is close */
    size_t distance;
} Nearest;

void nearest_offer(Nearest *nearest, const char *candidate);

/* "did you mean 'X'?", or else `otherwise`. */
const char *nearest_advice(Arena *arena, const Nearest *nearest, const char *otherwise);

#endif
