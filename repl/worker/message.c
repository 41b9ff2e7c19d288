#include "repl/worker/message.h"

#include "repl/worker/signals.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

bool message_send(int pipe, Message message) {
    Arena scratch = {0};
    Text bytes = {.arena = &scratch};
    text_add_bytes(&bytes, &(char){(char)message.kind}, 1);
    for (size_t i = 0; i < COUNT_OF(message.parts); i++) {
        const char *part = message.parts[i] ? message.parts[i] : "";
        text_add_bytes(&bytes, part, strlen(part) + 1);
    }
    size_t sent = 0;
    while (sent < bytes.length) {
        const ssize_t count = write(pipe, bytes.bytes + sent, bytes.length - sent);
        if (count >= 0)
            sent += (size_t)count;
        if (interrupted || (count < 0 && errno != EINTR))
            break;
    }
    const bool whole = sent == bytes.length;
    arena_clear(&scratch);
    return whole;
}

bool inbox_fill(Inbox *inbox, int pipe) {
    Text *bytes = &inbox->bytes;
    if (inbox->start > 0) {
        bytes->length -= inbox->start;
        inbox->scanned -= inbox->start;
        memmove(bytes->bytes, bytes->bytes + inbox->start, bytes->length);
        inbox->start = 0;
    }
    char block[1 << 16];
    const ssize_t length = read(pipe, block, sizeof block);
    if (length > 0)
        text_add_bytes(bytes, block, (size_t)length);
    return length > 0 || (length < 0 && errno == EINTR);
}

bool inbox_take(Message *message, Inbox *inbox) {
    const Text *bytes = &inbox->bytes;
    while (inbox->ends < COUNT_OF(message->parts) && inbox->scanned < bytes->length) {
        const char *from = bytes->bytes + inbox->scanned;
        const char *end = memchr(from, '\0', bytes->length - inbox->scanned);
        inbox->scanned = end ? (size_t)(end + 1 - bytes->bytes) : bytes->length;
        inbox->ends += end != NULL;
    }
    if (inbox->ends < COUNT_OF(message->parts))
        return false;
    const char *at = bytes->bytes + inbox->start;
    message->kind = (MessageKind)*at++;
    for (size_t i = 0; i < COUNT_OF(message->parts); i++) {
        message->parts[i] = at;
        at += strlen(at) + 1;
    }
    inbox->start = inbox->scanned;
    inbox->ends = 0;
    return true;
}
