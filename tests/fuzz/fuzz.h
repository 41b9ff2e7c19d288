/* What the fuzz targets share. */
#ifndef TAILBOUND_TESTS_FUZZ_H
#define TAILBOUND_TESTS_FUZZ_H

#include "engine/base/error.h"

#include <jansson.h>
#include <stdint.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* A refusal must say something, in text that the JSON output can carry. */
static inline void require_message(const Error *error) {
    json_t *message = json_string(error->message);
    if (json_string_length(message) == 0)
        abort();
    json_decref(message);
}

#endif
