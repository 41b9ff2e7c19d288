/* Where commands come from: a script in memory, a pipe, or the terminal. */
#ifndef TAILBOUND_REPL_BASE_INPUT_H
#define TAILBOUND_REPL_BASE_INPUT_H

#include "repl/base/words.h"

typedef enum { INPUT_READ, INPUT_ENDED, INPUT_FAILED } InputStatus;

typedef struct Input Input;

/* Gives one or more further lines, by input_accept. A prompt of NULL asks for the input's own. */
typedef InputStatus Refill(Input *input, const char *prompt, Error *error);

/* Start with `{.cursor = text}` for a script, or with `{.cursor = "", .refill = ...}`. */
struct Input {
    const char *cursor; /* what is left of the text at hand, in UTF-8 */
    const char *file;   /* of a script, or NULL */
    unsigned lines;     /* the line ends that were passed */
    bool typed;         /* a person is at the other end, and wants to see each change at once */
    const char *prompt;
    Refill *refill;
    void *context;
    Arena buffer; /* for the text at hand */
    Arena own;    /* for what lasts as long as the input */
};

/* The next command that is not empty. After a failure the rest of the text at hand is dropped. */
InputStatus input_command(Arena *arena, Words *words, Input *input, Error *error);

/* The text up to an `end` that stands alone, between line ends or semicolons. */
const char *input_program(Arena *arena, Input *input, Error *error);

/* Replaces the text at hand by these bytes, which source_decode reads. */
InputStatus input_accept(Input *input, const char *bytes, size_t length, Error *error);

/* Reads stdin, and waits for no more than a line. */
Refill input_from_pipe;

/* Likewise, and prints the prompt and the line, as a terminal would show them. */
Refill input_with_echo;

#endif
