#include "repl/worker/child.h"

#include "engine/base/clock.h"
#include "engine/base/sanitized.h"
#include "repl/worker/signals.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

static void send(const Child *child, MessageKind kind, const char *first, const char *second) {
    Arena scratch = {0};
    Text message = {.arena = &scratch};
    text_add_bytes(&message, &(char){(char)kind}, 1);
    text_add_bytes(&message, first, strlen(first) + 1);
    text_add_bytes(&message, second, strlen(second) + 1);
    for (size_t sent = 0; sent < message.length;) {
        const ssize_t count = write(child->pipe, message.bytes + sent, message.length - sent);
        if (count >= 0)
            sent += (size_t)count;
        else if (errno != EINTR)
            raise(SIGTERM); /* the shell is gone */
    }
    arena_clear(&scratch);
}

static void send_json(const Child *child, MessageKind kind, const json_t *value) {
    char *text = json_dumps(value, JSON_COMPACT);
    if (!text)
        abort();
    send(child, kind, text, "");
    free(text);
}

static const char *recall(void *context, const char *key, size_t index) {
    const Child *child = context;
    const char *record = memo_recall(child->memo, key, index);
    if (record && index == 0)
        send(child, MESSAGE_USED, key, "");
    return record;
}

static void remember(void *context, const char *key, const char *record) {
    const Child *child = context;
    memo_remember(child->memo, key, record);
    send(child, MESSAGE_RECORD, key, record);
}

static void progress(void *context, const char *activity) {
    send(context, MESSAGE_PROGRESS, activity, "");
}

static void partial(void *context, const json_t *answer) {
    send_json(context, MESSAGE_PARTIAL, answer);
}

static void limit_resources(void) {
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    const rlim_t cap = (rlim_t)4095 << 20U;
    struct rlimit memory;
    if (!SANITIZED && getrlimit(RLIMIT_AS, &memory) == 0 && memory.rlim_cur > cap) {
        memory.rlim_cur = cap;
        setrlimit(RLIMIT_AS, &memory);
    }
}

/* A sanitizer's reports should be seen. */
static void silence_streams(void) {
    const int nothing = open("/dev/null", O_RDWR | O_CLOEXEC);
    if (nothing < 0)
        return;
    dup2(nothing, STDIN_FILENO);
    dup2(nothing, STDOUT_FILENO);
    if (!SANITIZED && !getenv("TAILBOUND_DEBUG"))
        dup2(nothing, STDERR_FILENO);
}

static void end_with_the_shell(const Child *child) {
    signals_watch(getpid(), child->folder);
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGTERM);
#endif
    if (getppid() != child->shell)
        _exit(EXIT_FAILURE);
    /* In case the shell is stopped, or dies where nothing tells us. */
    const double left = child->deadline - clock_now();
    alarm(2 + (left > 0 ? (unsigned)left : 0));
}

void child_answer(Child *child, const Question *question) {
    setpgid(0, 0);
    end_with_the_shell(child);
    limit_resources();
    silence_streams();
    const Host host = {.context = child,
                       .recall = recall,
                       .remember = remember,
                       .progress = progress,
                       .partial = partial,
                       .deadline = child->deadline,
                       .folder = child->folder};
    Error error = {0};
    const json_t *answer = question->answer(&host, question, &error);
    if (answer) {
        send_json(child, MESSAGE_ANSWER, answer);
    } else {
        char position[32];
        snprintf(position, sizeof position, "%u %u", error.at.line, error.at.column);
        send(child, MESSAGE_ERROR, error.message, position);
    }
    _exit(EXIT_SUCCESS);
}
