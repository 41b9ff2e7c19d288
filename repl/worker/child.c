#include "repl/worker/child.h"

#include "engine/base/clock.h"
#include "engine/base/sanitized.h"
#include "repl/worker/message.h"
#include "repl/worker/question.h"
#include "repl/worker/signals.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

enum { MOST_MEBIBYTES = 4095, MOST_KEPT_MEBIBYTES = 512, MOST_INHERITED = 64 };

static void reply(const Child *child, Message message) {
    if (!message_send(child->replies, message))
        raise(SIGTERM); /* the shell is gone */
}

static void reply_json(const Child *child, MessageKind kind, const json_t *value) {
    char *text = json_dumps(value, JSON_COMPACT);
    if (!text)
        abort();
    reply(child, (Message){kind, {text}});
    free(text);
}

static const char *recall(void *context, const char *key, size_t index) {
    const Child *child = context;
    const char *record = memo_recall(child->memo, key, index);
    if (record && index == 0)
        reply(child, (Message){MESSAGE_USED, {key}});
    return record;
}

static void remember(void *context, const char *key, const char *record) {
    const Child *child = context;
    char index[32];
    snprintf(index, sizeof index, "%zu", memo_count(child->memo, key));
    memo_remember(child->memo, key, record);
    reply(child, (Message){MESSAGE_RECORD, {key, record, index}});
}

static void progress(void *context, const char *activity) {
    reply(context, (Message){MESSAGE_PROGRESS, {activity}});
}

static void partial(void *context, const json_t *answer) {
    reply_json(context, MESSAGE_PARTIAL, answer);
}

static void limit_resources(void) {
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    const rlim_t cap = (rlim_t)MOST_MEBIBYTES << 20U;
    struct rlimit memory;
    if (!SANITIZED && getrlimit(RLIMIT_AS, &memory) == 0 && memory.rlim_cur > cap) {
        memory.rlim_cur = cap;
        setrlimit(RLIMIT_AS, &memory);
    }
}

/* It goes by the peak, since an allocator seldom gives back what it once held. */
static bool holds_too_much(void) {
#ifdef __APPLE__
    const long unit = 1L << 20U; /* ru_maxrss counts bytes there, and kibibytes elsewhere */
#else
    const long unit = 1L << 10U;
#endif
    struct rusage usage;
    return getrusage(RUSAGE_SELF, &usage) == 0 && usage.ru_maxrss / unit > MOST_KEPT_MEBIBYTES;
}

/* Closes what an exec would close, so that gnuplot's pipes are not held open. The standard streams
 * are silenced, but a sanitizer's reports should be seen. */
static void leave_streams(const Child *child) {
    for (int fd = STDERR_FILENO + 1; fd < MOST_INHERITED; fd++)
        if (fd != child->questions && fd != child->replies && fcntl(fd, F_GETFD) == FD_CLOEXEC)
            close(fd);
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
}

static void answer_question(const Child *child, Host *host, Message message) {
    Arena arena = {0};
    const Question question = question_decode(&arena, message.parts[0]);
    host->deadline = strtod(message.parts[1], NULL);
    /* The alarm is for a shell that is stopped, or that dies where nothing tells us. */
    const double left = host->deadline - clock_now();
    alarm(2 + (left > 0 ? (unsigned)left : 0));
    Error error = {0};
    json_t *answer = question_answer(host, &question, &error);
    if (holds_too_much())
        reply(child, (Message){.kind = MESSAGE_FULL});
    if (answer)
        reply_json(child, MESSAGE_ANSWER, answer);
    else
        reply(child, (Message){MESSAGE_ERROR,
                               {error.message, string_format(&arena, "%u", error.at.line),
                                string_format(&arena, "%u", error.at.column)}});
    alarm(0);
    json_decref(answer);
    arena_clear(&arena);
    memo_trim(child->memo);
}

void child_serve(Child *child) {
    setpgid(0, 0);
    signal(SIGINT, SIG_IGN); /* it is for the shell to stop a question */
    interrupted = 0;
    end_with_the_shell(child);
    limit_resources();
    leave_streams(child);
    Host host = {.context = child,
                 .cache = cache_new(),
                 .recall = recall,
                 .remember = remember,
                 .progress = progress,
                 .partial = partial,
                 .folder = child->folder};
    Arena arena = {0};
    Inbox inbox = {.bytes = {.arena = &arena}};
    while (inbox_fill(&inbox, child->questions))
        for (Message message; inbox_take(&message, &inbox);)
            answer_question(child, &host, message);
    _exit(EXIT_SUCCESS);
}
