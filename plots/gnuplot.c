/* A script reaches gnuplot on a pipe of its own, which gnuplot is told to `load`. On its standard
 * input gnuplot would read byte by byte, and would go on after an error.
 *
 * We hold the read ends of the pipes that we write to, so that no write raises SIGPIPE. */
#include "plots/gnuplot.h"

#include "engine/base/clock.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

enum { READ, WRITE };
enum { SCRIPT_FD = 3, MOST_INHERITED = 256, NOT_FOUND = 127, POLL_MILLISECONDS = 20 };

#define TOKEN "tailbound-done:"
static const char LOAD[] = "reset errors\nload '/dev/fd/3'\nprinterr '" TOKEN "', GPVAL_ERRNO\n";
/* The x11 terminal learns of this from a helper, and does not count it as an error. */
static const char NO_DISPLAY[] = "unable to open display";
static const double DEFAULT_SECONDS = 20;
static const double IDLE_SECONDS = 2; /* for an idle gnuplot to answer, or to quit */

/* Both ends close on exec, and lie above the descriptors that the child sets up. */
static bool open_pipe(int ends[2], int our_end) {
    int raw[2];
    ends[READ] = ends[WRITE] = -1;
    if (pipe(raw) != 0)
        return false;
    for (int end = READ; end <= WRITE; end++) {
        ends[end] = fcntl(raw[end], F_DUPFD_CLOEXEC, SCRIPT_FD + 1);
        close(raw[end]);
    }
    return ends[READ] >= 0 && ends[WRITE] >= 0 && fcntl(ends[our_end], F_SETFL, O_NONBLOCK) == 0;
}

static void close_pipes(Gnuplot *gnuplot) {
    const int *pipes[] = {gnuplot->commands, gnuplot->script, gnuplot->picture, gnuplot->messages};
    for (size_t i = 0; i < COUNT_OF(pipes); i++)
        for (int end = READ; end <= WRITE; end++)
            if (pipes[i][end] > SCRIPT_FD)
                close(pipes[i][end]);
    *gnuplot = (Gnuplot){0};
}

static _Noreturn void become_gnuplot(const Gnuplot *gnuplot) {
    setsid();
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL); /* a hung gnuplot would not notice the end of its input */
#endif
    dup2(gnuplot->commands[READ], STDIN_FILENO);
    dup2(gnuplot->picture[WRITE], STDOUT_FILENO);
    dup2(gnuplot->messages[WRITE], STDERR_FILENO);
    dup2(gnuplot->script[READ], SCRIPT_FD);
    for (int fd = SCRIPT_FD + 1; fd < MOST_INHERITED; fd++)
        close(fd);
    signal(SIGPIPE, SIG_IGN); /* a window that stays outlives the reader of its messages */
    setenv("GNUTERM", "unknown", 1);
    execlp("gnuplot", "gnuplot", "--default-settings", (char *)NULL);
    _exit(NOT_FOUND);
}

static bool start(Gnuplot *gnuplot, Error *error) {
    if (open_pipe(gnuplot->commands, WRITE) && open_pipe(gnuplot->script, WRITE) &&
        open_pipe(gnuplot->picture, READ) && open_pipe(gnuplot->messages, READ)) {
        gnuplot->pid = fork();
        if (gnuplot->pid == 0)
            become_gnuplot(gnuplot);
        if (gnuplot->pid > 0)
            return true;
    }
    error_set(error, NOWHERE, "cannot start gnuplot: %s", strerror(errno));
    close_pipes(gnuplot);
    return false;
}

/* Leaves the process unreaped, so that its id is not given to another before gnuplot_stop. */
static bool has_ended(const Gnuplot *gnuplot, siginfo_t *how) {
    memset(how, 0, sizeof *how);
    return waitid(P_PID, (id_t)gnuplot->pid, how, WEXITED | WNOHANG | WNOWAIT) != 0 ||
           how->si_pid != 0;
}

static bool quits(const Gnuplot *gnuplot) {
    static const char QUIT[] = "quit\n";
    siginfo_t how;
    if (write(gnuplot->commands[WRITE], QUIT, strlen(QUIT)) < 0)
        return false;
    for (const double end = clock_now() + IDLE_SECONDS; clock_now() < end; poll(NULL, 0, 2))
        if (has_ended(gnuplot, &how))
            return true;
    return false;
}

void gnuplot_stop(Gnuplot *gnuplot, bool spare_windows) {
    if (gnuplot->pid == 0)
        return;
    const bool ours = waitid(P_PID, (id_t)gnuplot->pid, &(siginfo_t){0},
                             WEXITED | WNOHANG | WNOWAIT) == 0; /* not in a fork of its parent */
    if (ours && !(spare_windows && quits(gnuplot))) {
        kill(gnuplot->pid, SIGKILL); /* it may not have made its group yet */
        kill(-gnuplot->pid, SIGKILL);
    }
    while (ours && waitpid(gnuplot->pid, NULL, 0) < 0 && errno == EINTR)
        continue;
    close_pipes(gnuplot);
}

static void drain(Text *text, int fd) {
    char buffer[1 << 16]; /* all that a pipe holds */
    const ssize_t count = read(fd, buffer, sizeof buffer);
    if (count > 0)
        text_add_bytes(text, buffer, (size_t)count);
}

/* Whether gnuplot has answered LOAD, and if so how. */
static bool has_answered(GnuplotResult *result, const Text *messages) {
    const char *token = strstr(text_string(messages), TOKEN);
    if (!token || !strchr(token, '\n'))
        return false;
    const bool failed =
        strstr(text_string(messages), NO_DISPLAY) || strtol(token + strlen(TOKEN), NULL, 10) != 0;
    *result = failed ? GNUPLOT_REFUSED : GNUPLOT_DONE;
    return true;
}

/* Writes and reads at once, since either side may fill its pipe. */
static GnuplotResult converse(Text *output, Text *messages, const Gnuplot *gnuplot,
                              const char *script, Patience patience) {
    const char *rest = string_format(messages->arena, "%s\nexit\n", script);
    size_t left = strlen(rest);
    if (write(gnuplot->commands[WRITE], LOAD, strlen(LOAD)) < 0)
        return GNUPLOT_HUNG;
    for (const double end = clock_now() + patience.seconds; clock_now() < end;) {
        if (patience.interrupt && *patience.interrupt)
            return GNUPLOT_INTERRUPTED;
        struct pollfd waits[] = {{.fd = gnuplot->messages[READ], .events = POLLIN},
                                 {.fd = gnuplot->picture[READ], .events = POLLIN},
                                 {.fd = gnuplot->script[WRITE], .events = POLLOUT}};
        poll(waits, left > 0 ? 3 : 2, POLL_MILLISECONDS);
        const ssize_t written = left > 0 ? write(gnuplot->script[WRITE], rest, left) : 0;
        if (written > 0) {
            rest += written;
            left -= (size_t)written;
        }
        /* In this order: the picture is written before the token, and both before the end. */
        siginfo_t how;
        const bool ended = has_ended(gnuplot, &how);
        drain(messages, gnuplot->messages[READ]);
        drain(output, gnuplot->picture[READ]);
        GnuplotResult result = GNUPLOT_DONE;
        if (has_answered(&result, messages))
            return result;
        if (ended)
            return how.si_status == NOT_FOUND && messages->length == 0 ? GNUPLOT_MISSING
                                                                       : GNUPLOT_DIED;
    }
    return GNUPLOT_HUNG;
}

/* The last line that gnuplot said, without the place in the script, as ": LINE". */
static const char *complaint(const Text *messages) {
    const char *said = text_string(messages);
    if (strstr(said, NO_DISPLAY))
        return string_format(messages->arena, ": %s", NO_DISPLAY);
    const char *token = strstr(said, TOKEN);
    const char *end = token ? token : said + strlen(said);
    while (end > said && (unsigned char)end[-1] <= ' ')
        end--;
    const char *begin = end;
    while (begin > said && (unsigned char)begin[-1] >= ' ')
        begin--;
    const char *line = string_slice(messages->arena, begin, (size_t)(end - begin));
    const char *place = strstr(line, "line ");
    const char *cause = place ? strstr(place, ": ") : NULL;
    if (cause)
        return cause;
    return *line ? string_format(messages->arena, ": %s", line) : "";
}

static void explain(Error *error, GnuplotResult result, const Text *messages, double seconds) {
    if (result == GNUPLOT_REFUSED)
        error_set(error, NOWHERE, "gnuplot could not draw the plot%s", complaint(messages));
    else if (result == GNUPLOT_DIED)
        error_set(error, NOWHERE, "gnuplot ended before the plot was done%s", complaint(messages));
    else if (result == GNUPLOT_HUNG)
        error_set(error, NOWHERE, "gnuplot did not answer within %g s and was stopped", seconds);
    else if (result == GNUPLOT_MISSING)
        error_set(error, NOWHERE,
                  "drawing needs gnuplot, which is not on PATH. Install it (Debian, Ubuntu: sudo "
                  "apt install gnuplot-x11), or plot to a .gp or .csv file, which needs none");
    else
        error_set(error, NOWHERE, "the plot was interrupted");
}

static GnuplotResult attempt(Text *output, Gnuplot *gnuplot, const char *script, Patience patience,
                             Error *error) {
    if (gnuplot->pid == 0 && !start(gnuplot, error))
        return GNUPLOT_DIED;
    Arena scratch = {0};
    Text picture = {.arena = &scratch};
    Text messages = {.arena = &scratch};
    const GnuplotResult result = converse(&picture, &messages, gnuplot, script, patience);
    if (result != GNUPLOT_DONE) {
        explain(error, result, &messages, patience.seconds);
        gnuplot_stop(gnuplot, false);
    } else if (output) {
        text_add_bytes(output, picture.bytes, picture.length);
    }
    arena_clear(&scratch);
    return result;
}

GnuplotResult gnuplot_run(Text *output, Gnuplot *gnuplot, const char *script, Patience patience,
                          Error *error) {
    if (patience.seconds <= 0)
        patience.seconds = DEFAULT_SECONDS;
    if (gnuplot->pid != 0) {
        /* Since its last drawing it may have died or hung, or may die of a lost window now. */
        Patience brief = patience;
        if (brief.seconds > IDLE_SECONDS)
            brief.seconds = IDLE_SECONDS;
        if (attempt(NULL, gnuplot, "", brief, error) == GNUPLOT_DONE) {
            const GnuplotResult result = attempt(output, gnuplot, script, patience, error);
            if (result != GNUPLOT_DIED)
                return result;
        }
    }
    return attempt(output, gnuplot, script, patience, error);
}

bool gnuplot_draw(Text *picture, Gnuplot *gnuplot, const char *script, Patience patience,
                  Error *error) {
    /* gnuplot is never told a user's file name. A picture is complete once its output is closed. */
    const char *whole = string_format(
        picture->arena, "set output '/dev/stdout'\n%sunset output\nset terminal unknown\n", script);
    const size_t before = picture->length;
    return gnuplot_run(picture, gnuplot, whole, patience, error) == GNUPLOT_DONE &&
           (picture->length > before || FAIL(error, NOWHERE, "gnuplot drew nothing"));
}
