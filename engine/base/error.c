#include "engine/base/error.h"

#include <stdio.h>
#include <string.h>

void error_set(Error *error, Position at, const char *format, ...) {
    char message[sizeof error->message]; /* an argument may be the old message */
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (length >= (int)sizeof message) {
        size_t end = sizeof message - sizeof "...";
        while (end > 0 && ((unsigned char)message[end] & 0xC0U) == 0x80U)
            end--; /* do not cut a character in two */
        memcpy(message + end, "...", sizeof "...");
    }
    error->at = at;
    memcpy(error->message, message, sizeof message);
}
