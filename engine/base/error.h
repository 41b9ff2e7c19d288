/* Located errors, which the engine returns and the shell prints. */
#ifndef TAILBOUND_BASE_ERROR_H
#define TAILBOUND_BASE_ERROR_H

#include "engine/base/text.h"

#include <stdbool.h>

/* Both count from 1, the column in characters. 0 means "not known". */
typedef struct {
    unsigned line;
    unsigned column;
} Position;

#define NOWHERE ((Position){0, 0})

typedef struct {
    Position at;
    char message[600]; /* the cause and the mend; valid UTF-8 if the arguments were */
} Error;

void error_set(Error *error, Position at, const char *format, ...) PRINTF_LIKE(3, 4);

/* Sets the error and is false: `return FAIL(error, at, "...")`. */
#define FAIL(...) (error_set(__VA_ARGS__), false)

#endif
