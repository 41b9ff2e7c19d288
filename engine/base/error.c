#include "engine/base/error.h"

#include <stdio.h>
#include <string.h>

/* A precision such as %.40s counts bytes, and so may cut a character in two. Leaves those out. */
static void copy_whole_characters(char *to, const char *from) {
    while (*from) {
        const unsigned char first = (unsigned char)*from;
        const size_t wanted = first >= 0xF0 ? 4 : first >= 0xE0 ? 3 : first >= 0xC0 ? 2 : 1;
        size_t length = 1;
        while (length < wanted && ((unsigned char)from[length] & 0xC0U) == 0x80U)
            length++;
        if (length == wanted) {
            memcpy(to, from, length);
            to += length;
        }
        from += length;
    }
    *to = '\0';
}

void error_set(Error *error, Position at, const char *format, ...) {
    char message[sizeof error->message]; /* an argument may be the old message */
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (length >= (int)sizeof message)
        memcpy(message + sizeof message - sizeof "...", "...", sizeof "...");
    error->at = at;
    copy_whole_characters(error->message, message);
}
