/* The kinds of file that commands read and write, so that one is not taken for another. */
#ifndef TAILBOUND_REPL_BASE_KINDS_H
#define TAILBOUND_REPL_BASE_KINDS_H

#include "engine/base/error.h"

typedef enum { KIND_OTHER, KIND_PROGRAM, KIND_SCRIPT, KIND_SESSION, KIND_CERTIFICATE } FileKind;

/* ".pp" or ".tb"; NULL for a kind that has none of its own. */
const char *kind_extension(FileKind kind);

/* Each fails if the file is plainly of another kind, by its first bytes or else by its name. */
bool kind_check_input(const char *path, FileKind wanted, Error *error);
bool kind_check_output(const char *path, FileKind wanted, Error *error);

#endif
