#define _DEFAULT_SOURCE /* getentropy */
#include "repl/worker/worker.h"

#include "engine/base/clock.h"
#include "engine/solver/csdp.h"
#include "repl/base/console.h"
#include "repl/base/files.h"
#include "repl/base/json.h"
#include "repl/worker/signals.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <math.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MEMO_BYTES = 32 << 20, TICK_MILLISECONDS = 50 };

/* The shell's end of one question. */
typedef struct {
    Worker *worker;
    Error *error;
    Text unread;
    json_t *answer;
    char activity[200];
    double shown_at;
    bool finished;
    Outcome outcome; /* once finished */
} Listener;

static void finish(Listener *listener, Outcome outcome) {
    listener->finished = true;
    listener->outcome = outcome;
}

static void receive(Listener *listener, MessageKind kind, const char *first, const char *second) {
    switch (kind) {
    case MESSAGE_RECORD:
        memo_remember(&listener->worker->memo, first, second);
        break;
    case MESSAGE_USED:
        memo_touch(&listener->worker->memo, first);
        break;
    case MESSAGE_PROGRESS:
        snprintf(listener->activity, sizeof listener->activity, "%s", first);
        break;
    case MESSAGE_PARTIAL:
    case MESSAGE_ANSWER:
        json_decref(listener->answer);
        listener->answer = json_loads(first, 0, NULL);
        if (kind == MESSAGE_ANSWER && listener->answer)
            finish(listener, OUTCOME_ANSWERED);
        break;
    case MESSAGE_ERROR: {
        char *rest;
        const unsigned line = (unsigned)strtoul(second, &rest, 10);
        error_set(listener->error, (Position){line, (unsigned)strtoul(rest, NULL, 10)}, "%s",
                  first);
        finish(listener, OUTCOME_REFUSED);
    }
    }
}

static void receive_bytes(Listener *listener, const char *bytes, size_t length) {
    Text *unread = &listener->unread;
    text_add_bytes(unread, bytes, length);
    if (!memchr(bytes, '\0', length))
        return;
    const char *start = unread->bytes;
    const char *end = start + unread->length; /* a NUL stands here too */
    while (start < end) {
        const char *second = start + strlen(start) + 1;
        if (second >= end || second + strlen(second) >= end)
            break;
        receive(listener, (MessageKind)*start, start + 1, second);
        start = second + strlen(second) + 1;
    }
    unread->length = (size_t)(end - start);
    memmove(unread->bytes, start, unread->length);
}

static void show_progress(Listener *listener, double now) {
    const Worker *worker = listener->worker;
    if (now - worker->busy_since < 0.5 || now - listener->shown_at < 0.1)
        return;
    char line[512];
    snprintf(line, sizeof line, "[%.1f s] %s%s%s (Ctrl-C stops)", now - worker->busy_since,
             worker->task ? worker->task : "", worker->task ? ": " : "", listener->activity);
    console_status(line);
    listener->shown_at = now;
}

static void listen_until(Listener *listener, int pipe, double deadline) {
    while (!listener->finished) {
        const double now = clock_now();
        if (interrupted || now >= deadline) {
            finish(listener, interrupted ? OUTCOME_INTERRUPTED : OUTCOME_TIMEOUT);
            return;
        }
        show_progress(listener, now);
        struct pollfd wanted = {.fd = pipe, .events = POLLIN};
        if (poll(&wanted, 1, (int)fmin(TICK_MILLISECONDS, 1 + 1000 * (deadline - now))) <= 0)
            continue;
        char bytes[1 << 16];
        const ssize_t length = read(pipe, bytes, sizeof bytes);
        if (length > 0)
            receive_bytes(listener, bytes, (size_t)length);
        else if (length == 0 || errno != EINTR)
            finish(listener, OUTCOME_CRASHED);
    }
}

/* Returns the signal that ended the last child, or 0. */
static int reap(Worker *worker) {
    if (worker->child == 0)
        return 0;
    int status = 0;
    while (waitpid(worker->child, &status, 0) < 0 && errno == EINTR)
        continue;
    csdp_remove_folder(worker->folder);
    worker->child = 0;
    return WIFSIGNALED(status) ? WTERMSIG(status) : 0;
}

/* Returns the pipe from the new child, or -1. */
static int start_child(Worker *worker, const Question *question, double deadline) {
    uint64_t name = 0;
    int ends[2];
    if (getentropy(&name, sizeof name) != 0 || pipe(ends) != 0)
        return -1;
    snprintf(worker->folder, sizeof worker->folder, "%s/tailbound-%016" PRIx64, temporary_folder(),
             name);
    fcntl(ends[1], F_SETFD, FD_CLOEXEC);
    Child child = {getpid(), ends[1], &worker->memo, deadline, worker->folder};
    const pid_t pid = fork();
    if (pid == 0) {
        close(ends[0]);
        child_answer(&child, question);
    }
    close(ends[1]);
    if (pid < 0) {
        close(ends[0]);
        return -1;
    }
    setpgid(pid, pid); /* the child does so too; either may come first */
    signals_watch(pid, worker->folder);
    worker->child = pid;
    return ends[0];
}

static void describe_crash(Error *error, int signal_number) {
    if (signal_number == SIGABRT || signal_number == SIGKILL)
        error_set(error, NOWHERE,
                  "the analysis was aborted, most likely for lack of memory; try a lower order or "
                  "degree");
    else
        error_set(error, NOWHERE, "the analysis crashed (%s); try another degree or solver",
                  signal_number ? strsignal(signal_number) : "it gave no answer");
}

Outcome worker_ask(Arena *arena, json_t **answer, Worker *worker, const Question *question,
                   double seconds, Error *error) {
    *answer = NULL;
    reap(worker);
    const double deadline = clock_now() + seconds;
    const int pipe = start_child(worker, question, deadline);
    if (pipe < 0) {
        error_set(error, NOWHERE, "cannot start the analysis: %s", strerror(errno));
        return OUTCOME_CRASHED;
    }
    Arena scratch = {0};
    Listener listener = {
        .worker = worker, .error = error, .unread = {.arena = &scratch}, .activity = "working"};
    listen_until(&listener, pipe, deadline);
    kill(-worker->child, SIGKILL);
    csdp_remove_folder(worker->folder);
    signals_watch(0, NULL);
    close(pipe);
    arena_clear(&scratch);
    memo_trim(&worker->memo, MEMO_BYTES);
    if (listener.outcome == OUTCOME_CRASHED)
        describe_crash(error, reap(worker));
    else if (listener.outcome == OUTCOME_INTERRUPTED)
        error_set(error, NOWHERE, "interrupted");
    else if (listener.outcome == OUTCOME_TIMEOUT)
        error_set(error, NOWHERE, "no answer in %g s; 'set timeout SECONDS' allows more", seconds);
    *answer = owned(arena, listener.answer);
    return listener.outcome;
}

void worker_close(Worker *worker) {
    reap(worker);
    memo_clear(&worker->memo);
}
