/* The messages between the shell and its child. On the pipe each is the byte of its kind and then
 * three strings, each ended by a NUL. */
#ifndef TAILBOUND_REPL_WORKER_MESSAGE_H
#define TAILBOUND_REPL_WORKER_MESSAGE_H

#include "engine/base/text.h"

#include <stdbool.h>

typedef enum {
    MESSAGE_QUESTION = 'q', /* to the child: the question's text, and its deadline by clock_now */
    MESSAGE_USED = 'u',     /* a key of the memo */
    MESSAGE_RECORD = 'r',   /* a key, a record, and the record's index */
    MESSAGE_PROGRESS = 'p', /* the activity */
    MESSAGE_PARTIAL = 'h',  /* JSON */
    MESSAGE_FULL = 'f',     /* the child holds too much memory to be asked again */
    MESSAGE_ANSWER = 'a',   /* JSON; it ends the question */
    MESSAGE_ERROR = 'e',    /* the message, the line and the column; it ends the question */
} MessageKind;

typedef struct {
    MessageKind kind;
    const char *parts[3]; /* one that is NULL arrives as "" */
} Message;

/* False if the reader is gone, or if Ctrl-C came while the pipe was full. */
bool message_send(int pipe, Message message);

/* What has been read from a pipe. Start with `{.bytes = {.arena = arena}}`. */
typedef struct {
    Text bytes;
    size_t start;   /* of the first message that was not taken */
    size_t scanned; /* from `start` up to here there are `ends` NULs */
    size_t ends;
} Inbox;

/* Reads once, and waits if there is nothing. False at the end of the pipe. */
bool inbox_fill(Inbox *inbox, int pipe);

/* Takes the next whole message, if there is one. It is valid until the inbox is filled again. */
bool inbox_take(Message *message, Inbox *inbox);

#endif
