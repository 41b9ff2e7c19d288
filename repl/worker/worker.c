#include "repl/worker/worker.h"

#include "engine/base/clock.h"
#include "engine/solver/csdp.h"
#include "repl/base/console.h"
#include "repl/base/files.h"
#include "repl/base/json.h"
#include "repl/worker/child.h"
#include "repl/worker/message.h"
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
#ifdef HAVE_SYS_RANDOM_H
#include <sys/random.h>
#endif

enum { READ, WRITE };

/* In seconds. An interim answer is shown once the work has taken AT_ONCE, and bare progress once it
 * has taken QUIET. The view is renewed at every TICK. */
static const double AT_ONCE = 0.01;
static const double QUIET = 0.2;
static const double TICK = 0.1;

/* The shell's end of one question. */
typedef struct {
    Worker *worker;
    Wait wait;
    Error *error;
    Text answer; /* the JSON of the last answer, whole or partial; it is parsed only if needed */
    char activity[200];
    double shown_at;
    bool child_is_full;
    bool finished;
    WorkerOutcome outcome; /* once finished */
} Listener;

static void finish(Listener *listener, WorkerOutcome outcome) {
    listener->finished = true;
    listener->outcome = outcome;
}

/* The shell and the child forget keys at different times. A list is copied only from its start and
 * without a gap, so that each record keeps its index. */
static void copy_record(Memo *memo, const char *key, const char *record, size_t index) {
    if (index == 0)
        memo_forget(memo, key);
    if (index == memo_count(memo, key))
        memo_remember(memo, key, record);
}

static void receive(Listener *listener, Message message) {
    Memo *memo = &listener->worker->memo;
    const char *const *parts = message.parts;
    switch (message.kind) {
    case MESSAGE_RECORD:
        copy_record(memo, parts[0], parts[1], strtoul(parts[2], NULL, 10));
        break;
    case MESSAGE_USED:
        memo_recall(memo, parts[0], 0);
        break;
    case MESSAGE_PROGRESS:
        snprintf(listener->activity, sizeof listener->activity, "%s", parts[0]);
        break;
    case MESSAGE_FULL:
        listener->child_is_full = true;
        break;
    case MESSAGE_PARTIAL:
    case MESSAGE_ANSWER:
        listener->answer.length = 0;
        text_add(&listener->answer, parts[0]);
        if (message.kind == MESSAGE_ANSWER)
            finish(listener, OUTCOME_ANSWERED);
        break;
    case MESSAGE_ERROR: {
        const Position at = {(unsigned)strtoul(parts[1], NULL, 10),
                             (unsigned)strtoul(parts[2], NULL, 10)};
        error_set(listener->error, at, "%s", parts[0]);
        finish(listener, OUTCOME_REFUSED);
        break;
    }
    case MESSAGE_QUESTION:
        break;
    }
}

static json_t *last_answer(Arena *arena, const Listener *listener) {
    const Text *answer = &listener->answer;
    return answer->length > 0 ? owned(arena, json_loads(answer->bytes, 0, NULL)) : NULL;
}

static void show_progress(Listener *listener, double now) {
    const Wait *wait = &listener->wait;
    const double quiet = wait->preview && listener->answer.length > 0 ? AT_ONCE : QUIET;
    if (now - wait->since < quiet || now - listener->shown_at < TICK || !console_has_status())
        return;
    Arena scratch = {0};
    Text lines = {.arena = &scratch};
    const json_t *partial = wait->preview ? last_answer(&scratch, listener) : NULL;
    if (partial)
        wait->preview(&lines, partial);
    if (lines.length == 0 && now - wait->since < QUIET) {
        arena_clear(&scratch);
        return;
    }
    text_printf(&lines, "[%.1f s] %s%s%s (Ctrl-C %s)", now - wait->since,
                wait->task ? wait->task : "", wait->task ? ": " : "", listener->activity,
                lines.length > 0 ? "takes this" : "stops");
    console_status(text_string(&lines));
    arena_clear(&scratch);
    listener->shown_at = now;
}

static void listen_until(Arena *arena, Listener *listener, double deadline) {
    const int pipe = listener->worker->replies;
    Inbox inbox = {.bytes = {.arena = arena}};
    while (!listener->finished) {
        const double now = clock_now();
        if (interrupted || now >= deadline) {
            finish(listener, interrupted ? OUTCOME_INTERRUPTED : OUTCOME_TIMEOUT);
            return;
        }
        show_progress(listener, now);
        struct pollfd wanted = {.fd = pipe, .events = POLLIN};
        if (poll(&wanted, 1, 1 + (int)(1000 * fmin(AT_ONCE, deadline - now))) <= 0)
            continue;
        if (!inbox_fill(&inbox, pipe))
            finish(listener, OUTCOME_CRASHED);
        for (Message message; !listener->finished && inbox_take(&message, &inbox);)
            receive(listener, message);
    }
}

static void stop_child(Worker *worker) {
    if (!worker->serving)
        return;
    kill(-worker->child, SIGKILL);
    csdp_remove_folder(worker->folder);
    signals_watch(0, NULL);
    close(worker->questions);
    close(worker->replies);
    worker->serving = false;
}

/* Waits for a child that was stopped. Returns the signal that ended it, or 0. */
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

/* No program that the shell or the child starts, such as an editor or CSDP, inherits the ends. */
static bool open_pipe(int ends[2]) {
    if (pipe(ends) != 0)
        return false;
    fcntl(ends[READ], F_SETFD, FD_CLOEXEC);
    fcntl(ends[WRITE], F_SETFD, FD_CLOEXEC);
    return true;
}

/* False, with errno set, if the system refuses. */
static bool start_child(Worker *worker) {
    uint64_t name = 0;
    int questions[2] = {-1, -1};
    int replies[2] = {-1, -1};
    const bool ready =
        getentropy(&name, sizeof name) == 0 && open_pipe(questions) && open_pipe(replies);
    snprintf(worker->folder, sizeof worker->folder, "%s/tailbound-%016" PRIx64, temporary_folder(),
             name);
    Child child = {getpid(), questions[READ], replies[WRITE], &worker->memo, worker->folder};
    const pid_t pid = ready ? fork() : -1;
    const int cause = errno;
    if (pid <= 0) {
        close(questions[WRITE]);
        close(replies[READ]);
    }
    if (pid == 0)
        child_serve(&child);
    close(questions[READ]);
    close(replies[WRITE]);
    errno = cause;
    if (pid < 0)
        return false;
    setpgid(pid, pid); /* the child does so too; either may come first */
    signals_watch(pid, worker->folder);
    worker->child = pid;
    worker->serving = true;
    worker->questions = questions[WRITE];
    worker->replies = replies[READ];
    return true;
}

/* An idle child sends nothing, so an event on its pipe means that it has died since. */
static bool ensure_child(Worker *worker) {
    struct pollfd idle = {.fd = worker->replies, .events = POLLIN};
    if (worker->serving && poll(&idle, 1, 0) <= 0)
        return true;
    stop_child(worker);
    reap(worker);
    return start_child(worker);
}

static void describe_crash(Error *error, int signal_number) {
    if (signal_number == SIGABRT || signal_number == SIGKILL)
        error_set(error, NOWHERE,
                  "the analysis was aborted, most likely for lack of memory; try a lower order, "
                  "degree or 'set unroll'");
    else
        error_set(error, NOWHERE, "the analysis crashed (%s); try another degree or solver",
                  signal_number ? strsignal(signal_number) : "it gave no answer");
}

WorkerOutcome worker_ask(Arena *arena, json_t **answer, Worker *worker, const Question *question,
                         Wait wait, Error *error) {
    *answer = NULL;
    if (!ensure_child(worker)) {
        error_set(error, NOWHERE, "cannot start the analysis: %s", strerror(errno));
        return OUTCOME_CRASHED;
    }
    Arena scratch = {0};
    Listener listener = {.worker = worker,
                         .wait = wait,
                         .error = error,
                         .answer = {.arena = &scratch},
                         .activity = "working"};
    const double now = clock_now();
    const double deadline = now + wait.seconds;
    const Message message = {
        MESSAGE_QUESTION,
        {question_encode(&scratch, question), string_format(&scratch, "%a", deadline)}};
    message_send(worker->questions, message); /* if it fails, listening finds out why */
    listen_until(&scratch, &listener,
                 wait.cutoff > 0 ? fmin(deadline, now + wait.cutoff) : deadline);
    const WorkerOutcome outcome = listener.outcome;
    if (listener.child_is_full || (outcome != OUTCOME_ANSWERED && outcome != OUTCOME_REFUSED))
        stop_child(worker);
    *answer = last_answer(arena, &listener);
    arena_clear(&scratch);
    memo_trim(&worker->memo);
    if (outcome == OUTCOME_CRASHED)
        describe_crash(error, reap(worker));
    else if (outcome == OUTCOME_INTERRUPTED)
        error_set(error, NOWHERE, "interrupted");
    else if (outcome == OUTCOME_TIMEOUT)
        error_set(error, NOWHERE, "no answer in %g s; 'set timeout SECONDS' allows more",
                  wait.seconds);
    return outcome;
}

void worker_close(Worker *worker) {
    stop_child(worker);
    reap(worker);
    memo_clear(&worker->memo);
}
