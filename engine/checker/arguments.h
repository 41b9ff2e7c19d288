/* The kinds of argument, in one list.
 *
 * Each has the same shape. Its finder, NAME_FINDER in engine/analysis, is not trusted: it proposes
 * a witness, which holds no more than a certificate does. Its rule, NAME_RULE in this folder,
 * derives all else from the program, checks the witness, and says which bounds follow. */
#ifndef TAILBOUND_CHECKER_ARGUMENTS_H
#define TAILBOUND_CHECKER_ARGUMENTS_H

#include "engine/base/arena.h"

/* Where two arguments give the same bound, an answer names the one that stands first here. */
#define ARGUMENT_KINDS(KIND)                                                                       \
    KIND(INVARIANT)                                                                                \
    KIND(MARTINGALE)                                                                               \
    KIND(OUTPUTS)                                                                                  \
    KIND(CLOSED)                                                                                   \
    KIND(TABLE)                                                                                    \
    KIND(CALLS)                                                                                    \
    KIND(GRID)                                                                                     \
    KIND(MARKOV)                                                                                   \
    KIND(MAJORANT)                                                                                 \
    KIND(RANGES)                                                                                   \
    KIND(EXPONENTIAL)                                                                              \
    KIND(DRIFT)

#define ARGUMENT_ENUMERATOR(NAME) ARGUMENT_##NAME,
typedef enum { ARGUMENT_KINDS(ARGUMENT_ENUMERATOR) ARGUMENT_KIND_COUNT } ArgumentKind;

/* A witness that its rule has accepted. Only checker_accept makes one, and it never changes. */
typedef struct Argument Argument;

typedef LIST(const Argument *) Arguments;

#endif
